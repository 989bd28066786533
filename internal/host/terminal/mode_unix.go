//go:build unix

package terminal

import (
	"os"
	"os/signal"

	"golang.org/x/sys/unix"
)

// makeRaw differs from term.MakeRaw in leaving output alone, so that a bare line
// feed, from the guest or the simulator, still starts a line.
func makeRaw(fd int) error {
	mode, err := unix.IoctlGetTermios(fd, getMode)
	if err != nil {
		return err
	}
	mode.Iflag &^= unix.BRKINT | unix.ISTRIP | unix.INLCR | unix.IGNCR | unix.ICRNL | unix.IXON
	mode.Lflag &^= unix.ECHO | unix.ECHONL | unix.ICANON | unix.ISIG | unix.IEXTEN
	mode.Cc[unix.VMIN], mode.Cc[unix.VTIME] = 1, 0
	return unix.IoctlSetTermios(fd, setMode, mode)
}

// inForeground reports whether the process is in the terminal's foreground process group.
// It is also true if the terminal is not the process's controlling terminal.
func inForeground(fd int) bool {
	foreground, err := unix.IoctlGetInt(fd, unix.TIOCGPGRP)
	own, _ := unix.Getpgid(0)
	return err != nil || foreground == own
}

// beforeFatalSignal calls f when a signal arrives that ends the process at once, and then
// lets the signal take effect.
func beforeFatalSignal(f func()) (stop func()) {
	signals, stopped := make(chan os.Signal, 1), make(chan struct{})
	for _, s := range []os.Signal{unix.SIGHUP, unix.SIGQUIT, unix.SIGABRT} {
		if !signal.Ignored(s) {
			signal.Notify(signals, s)
		}
	}
	go func() {
		select {
		case s := <-signals:
			f()
			signal.Stop(signals)
			// This cannot fail, because a process may always signal itself.
			_ = unix.Kill(os.Getpid(), s.(unix.Signal))
		case <-stopped:
			signal.Stop(signals)
		}
	}()
	return func() { close(stopped) }
}

func supportsEscapes(int) bool { return os.Getenv("TERM") != "dumb" }
