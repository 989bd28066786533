package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/internal/test/asm"
)

// The perf map only shows where native code starts. Package jit tests that native
// code goes on past the custom instruction.
func TestCodeAroundTheInstructionIsNative(t *testing.T) {
	source := strings.Replace(readFile(t, "main.go"), "sim.Config{", "sim.Config{PerfMap: true, ", 1)
	cmd := exec.CommandContext(t.Context(), buildOutside(t, source), asm.Must(t, 64, guest).File(t))
	out, _ := cmd.CombinedOutput()
	assert.Equal(t, 16, cmd.ProcessState.ExitCode(), string(out))

	path := fmt.Sprintf("/tmp/perf-%d.map", cmd.Process.Pid)
	defer os.Remove(path)
	assert.Regexp(t, `rv:(loop|before|after)\+0x0`, readFile(t, path))
}
