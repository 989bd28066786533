package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// The numbers below 2^16 have 16 * 2^15 ones between them, so this guest exits with 16.
const guest = `
	li s0, 1<<16; li s1, 0
loop:	.word 0x2b                    # popcount zero, zero
before:	addi s0, s0, -1; mv a1, s0
	.word 11<<15 | 10<<7 | 0x2b   # popcount a0, a1
after:	add s1, s1, a0; bnez s0, loop
	srli a0, s1, 15; li a7, 93; ecall`

func readFile(t *testing.T, elem ...string) string {
	data, err := os.ReadFile(filepath.Join(elem...))
	require.NoError(t, err)
	return string(data)
}

// buildOutside builds source as a module of its own, which cannot import internal packages.
func buildOutside(t *testing.T, source string) (binary string) {
	const module = "github.com/rvsim-project/rvsim"
	root, dir := testenv.Root(t), t.TempDir()
	for name, text := range map[string]string{"main.go": source, "go.mod": readFile(t, root, "go.mod"), "go.sum": readFile(t, root, "go.sum")} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	for _, args := range [][]string{
		{"mod", "edit", "-module", "popcount", "-require", module + "@v0.0.0", "-replace", module + "=" + root},
		{"build", "-buildvcs=false", "-o", "popcount.exe"},
	} {
		cmd := exec.CommandContext(t.Context(), "go", args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOWORK=off", "GOPROXY=off")
		out, err := cmd.CombinedOutput()
		require.NoError(t, err, string(out))
	}
	return filepath.Join(dir, "popcount.exe")
}

func TestAnotherModuleAddsAnInstruction(t *testing.T) {
	source := readFile(t, "main.go")
	assert.Less(t, strings.Count(source, "\n"), 40)

	cmd := exec.CommandContext(t.Context(), buildOutside(t, source), asm.Must(t, 64, guest).File(t))
	out, _ := cmd.CombinedOutput()
	assert.Equal(t, 16, cmd.ProcessState.ExitCode(), string(out))
}
