//go:build unix

package gdb

import (
	"context"
	"os"
	"os/exec"
	"syscall"
)

// CanOpenWindow reports whether a launched GDB can expect a window of its own.
func CanOpenWindow() bool { return terminalEmulator() != "" }

// terminalEmulator returns the path of a terminal emulator, or "". It looks only for
// emulators that take -e and that last as long as their command.
func terminalEmulator() string {
	if os.Getenv("DISPLAY") == "" && os.Getenv("WAYLAND_DISPLAY") == "" {
		return ""
	}
	return firstOnPath("x-terminal-emulator", "xterm")
}

// inWindow returns a command that runs words in a new window, or nil.
func inWindow(ctx context.Context, words []string) *exec.Cmd {
	emulator := terminalEmulator()
	if emulator == "" {
		return nil
	}
	cmd := process(ctx, append([]string{emulator, "-e"}, words...))
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} // Ctrl-C at the simulator must not close the window.
	return cmd
}
