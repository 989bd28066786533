//go:build unix

package main

import (
	"bufio"
	"bytes"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// started runs a guest in a process of its own, and waits for its prompt. Its
// standard input stays open and empty.
func started(t *testing.T, source string, flags ...string) (cmd *exec.Cmd, stdout io.ReadCloser, stderr *bytes.Buffer) {
	t.Helper()
	cmd = exec.CommandContext(t.Context(), testenv.Binary(t), slices.Concat([]string{"run", "--stats"}, flags, []string{guest(t, source+promptText)})...)
	stdout, stderr = awaitPrompt(t, cmd)
	return cmd, stdout, stderr
}

func awaitPrompt(t *testing.T, cmd *exec.Cmd) (stdout io.ReadCloser, stderr *bytes.Buffer) {
	t.Helper()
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
	return stdout, stderr
}

func TestSignalsEndTheRunWithStatistics(t *testing.T) {
	// Under nohup, rvsim would inherit an ignored SIGHUP. A caught one is not inherited.
	caught := make(chan os.Signal, 1)
	signal.Notify(caught, syscall.SIGHUP)
	defer signal.Stop(caught)
	const computing, reading = "1: j 1b", "li a0, 0; li a7, 63; ecall; .word 0"
	for _, source := range []string{computing, reading} {
		for signal, status := range map[syscall.Signal]int{syscall.SIGINT: 130, syscall.SIGTERM: 143, syscall.SIGHUP: 129} {
			stats, profile := filepath.Join(t.TempDir(), "stats"), filepath.Join(t.TempDir(), "profile")
			cmd, _, stderr := started(t, printPrompt+source, "--statsfile", stats, "--profile", profile)
			require.NoError(t, cmd.Process.Signal(signal))
			require.Error(t, cmd.Wait())
			assert.Equal(t, status, cmd.ProcessState.ExitCode(), stderr)
			assert.Contains(t, stderr.String(), "Simulated instructions")
			assert.Equal(t, status, readStats(t, stats).Status)
			assert.FileExists(t, profile)
		}
	}
}

func TestAnIgnoredHangUpStaysIgnored(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "sh", "-c", `trap '' HUP; exec "$0" run "$1"`, testenv.Binary(t), guest(t, printPrompt+"1: j 1b"+promptText))
	awaitPrompt(t, cmd)
	require.NoError(t, cmd.Process.Signal(syscall.SIGHUP))
	require.NoError(t, cmd.Process.Signal(syscall.SIGTERM))
	require.Error(t, cmd.Wait())
	assert.Equal(t, 143, cmd.ProcessState.ExitCode())
}

func TestAKilledRunLeavesNoStaleResult(t *testing.T) {
	stats := writeFile(t, "stats", "stale")
	cmd, _, _ := started(t, printPrompt+"1: j 1b", "--statsfile", stats)
	require.NoError(t, cmd.Process.Kill())
	require.Error(t, cmd.Wait())
	assert.NoFileExists(t, stats)
}

func TestAClosedPipeIsAnError(t *testing.T) {
	cmd, stdout, stderr := started(t, "1: "+printPrompt+"j 1b")
	require.NoError(t, stdout.Close())
	require.Error(t, cmd.Wait())
	assert.Equal(t, statusError, cmd.ProcessState.ExitCode())
	assert.Contains(t, stderr.String(), "broken pipe")
}
