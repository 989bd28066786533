package main

import (
	"bufio"
	"context"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/term"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestTerminalIsRawAndThenRestored(t *testing.T) {
	for name, end := range map[string]struct {
		keys   string
		signal syscall.Signal
		status int
	}{
		"power off": {keys: ".", status: 7},
		"quit key":  {keys: "\x01x", status: 130},
		"SIGTERM":   {signal: syscall.SIGTERM, status: 143},
		"SIGQUIT":   {signal: syscall.SIGQUIT, status: 2}, // Go exits with 2 after its stack dump.
	} {
		t.Run(name, func(t *testing.T) {
			keyboard, tty, err := pty.Open()
			require.NoError(t, err)
			defer keyboard.Close()
			defer tty.Close()
			before, err := term.GetState(int(tty.Fd()))
			require.NoError(t, err)

			binary := testenv.Binary(t)
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			cmd := exec.CommandContext(ctx, binary, "run", "--board", "virt", guest(t, uartEcho))
			cmd.Stdin = tty
			stdout, err := cmd.StdoutPipe()
			require.NoError(t, err)
			require.NoError(t, cmd.Start())
			screen := bufio.NewReader(stdout)
			exchange := func(typed, shown string) {
				_, err := keyboard.WriteString(typed)
				require.NoError(t, err)
				got, _ := screen.ReadString(shown[len(shown)-1])
				require.Equal(t, shown, got)
			}
			exchange("", ">")
			exchange("\x03\x13\x1a\r\x01\x01\x01b!", "\x03\x13\x1a\r\x01\x01b!")

			_, err = keyboard.WriteString(end.keys)
			require.NoError(t, err)
			if end.signal != 0 {
				require.NoError(t, cmd.Process.Signal(end.signal))
			}
			require.Error(t, cmd.Wait())
			assert.Equal(t, end.status, cmd.ProcessState.ExitCode())
			after, err := term.GetState(int(tty.Fd()))
			require.NoError(t, err)
			assert.Equal(t, before, after)
		})
	}
}
