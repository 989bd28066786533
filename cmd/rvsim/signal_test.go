//go:build unix

package main

import (
	"bufio"
	"bytes"
	"io"
	"os/exec"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/testenv"
)

// started runs a guest in a process of its own, and waits for its prompt. Its
// standard input stays open and empty.
func started(t *testing.T, source string) (cmd *exec.Cmd, stdout io.ReadCloser, stderr *bytes.Buffer) {
	t.Helper()
	cmd = exec.CommandContext(t.Context(), testenv.Binary(t), "run", "--stats", guest(t, source+promptText))
	stderr = new(bytes.Buffer)
	cmd.Stderr = stderr
	_, err := cmd.StdinPipe()
	require.NoError(t, err)
	stdout, err = cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	line, err := bufio.NewReader(stdout).ReadString('\n')
	require.NoError(t, err)
	require.Equal(t, prompt, line)
	return cmd, stdout, stderr
}

func TestSignalsEndTheRunWithStatistics(t *testing.T) {
	const computing, reading = "1: j 1b", "li a0, 0; li a7, 63; ecall; .word 0"
	for _, source := range []string{computing, reading} {
		for signal, status := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143} {
			cmd, _, stderr := started(t, printPrompt+source)
			require.NoError(t, cmd.Process.Signal(signal))
			require.Error(t, cmd.Wait())
			assert.Equal(t, status, cmd.ProcessState.ExitCode(), stderr)
			assert.Contains(t, stderr.String(), "Simulated instructions")
		}
	}
}

func TestAClosedPipeIsAnError(t *testing.T) {
	cmd, stdout, stderr := started(t, "1: "+printPrompt+"j 1b")
	require.NoError(t, stdout.Close())
	require.Error(t, cmd.Wait())
	assert.Equal(t, statusError, cmd.ProcessState.ExitCode())
	assert.Contains(t, stderr.String(), "broken pipe")
}
