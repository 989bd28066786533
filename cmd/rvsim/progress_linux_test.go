package main

import (
	"bufio"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestProgressShowsOnATerminalAndIsErased(t *testing.T) {
	t.Parallel()
	binary, log := testenv.Binary(t), filepath.Join(t.TempDir(), "log")
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, binary, "run", "--logfile", log, guest(t, printPrompt+"spin: j spin"+promptText))
	cmd.Env = append(os.Environ(), "TERM=xterm")
	terminal, err := pty.Start(cmd)
	require.NoError(t, err)
	defer terminal.Close()

	screen := bufio.NewReader(terminal)
	first, err := screen.ReadString(')')
	require.NoError(t, err)
	assert.Regexp(t, `^ready\r\n\r\x1b\[Krvsim: [\d,]+ instructions .*\(spin\)$`, first)

	require.NoError(t, cmd.Process.Signal(os.Interrupt))
	rest, _ := io.ReadAll(screen) // Reading a terminal to its end gives an error.
	require.Error(t, cmd.Wait())
	assert.Regexp(t, `\r\x1b\[K$`, string(rest))
	assert.Equal(t, prompt, testenv.ReadFile(t, log))
}
