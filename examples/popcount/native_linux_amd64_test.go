package main

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/internal/asm"
)

// The perf map names the guest code that has become machine code.
func TestCodeAroundTheInstructionIsNative(t *testing.T) {
	source := strings.Replace(readFile(t, "main.go"), "sim.Config{", "sim.Config{PerfMap: true, ", 1)
	cmd := exec.CommandContext(t.Context(), buildOutside(t, source), asm.Must(t, 64, guest).File(t))
	out, _ := cmd.CombinedOutput()
	assert.Equal(t, 16, cmd.ProcessState.ExitCode(), string(out))

	path := fmt.Sprintf("/tmp/perf-%d.map", cmd.Process.Pid)
	defer os.Remove(path)
	names := readFile(t, path)
	assert.Contains(t, names, "rv:before+0x0")
	assert.Contains(t, names, "rv:after+0x0")
}
