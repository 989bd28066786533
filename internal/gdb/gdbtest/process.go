package gdbtest

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Process is a simulator or a debugger that ends with its test at the latest.
type Process struct {
	*exec.Cmd
	t testing.TB
	// output is the path of the file that receives both output streams.
	output string
}

// Start starts a command. If prepare is not nil, it may adjust the command first.
func Start(t testing.TB, prepare func(*exec.Cmd), words ...string) *Process {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), Timeout)
	p := &Process{exec.CommandContext(ctx, words[0], words[1:]...), t, filepath.Join(t.TempDir(), "output")}
	file, err := os.Create(p.output)
	require.NoError(t, err)
	defer file.Close()
	p.Stdout, p.Stderr = file, file
	if prepare != nil {
		prepare(p.Cmd)
	}
	t.Cleanup(func() {
		cancel()
		_ = p.Wait() // The process has ended already, or is being killed.
	})
	require.NoError(t, p.Start())
	return p
}

// Await waits until the output matches a pattern, and returns the submatches.
func (p *Process) Await(pattern string) []string {
	p.t.Helper()
	return AwaitInFile(p.t, p.output, pattern)
}

// Address waits for a simulator to say where it listens.
func (p *Process) Address() string {
	p.t.Helper()
	return p.Await(`target remote (\S+)\n`)[1]
}

// Finish waits for the process to end.
func (p *Process) Finish() (status int, output string) {
	p.t.Helper()
	_ = p.Wait() // The exit status holds the same information.
	data, err := os.ReadFile(p.output)
	require.NoError(p.t, err)
	return p.ProcessState.ExitCode(), string(data)
}

// AwaitInFile is Await for any file that is being written.
func AwaitInFile(t testing.TB, path, pattern string) []string {
	t.Helper()
	wanted := regexp.MustCompile(pattern)
	for start := time.Now(); ; time.Sleep(5 * time.Millisecond) {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		if match := wanted.FindStringSubmatch(string(data)); match != nil {
			return match
		}
		require.Less(t, time.Since(start), Timeout, "no %s in:\n%s", pattern, data)
	}
}
