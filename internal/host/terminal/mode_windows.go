package terminal

import (
	"golang.org/x/sys/windows"
	"golang.org/x/term"
)

func makeRaw(fd int) error {
	_, err := term.MakeRaw(fd)
	return err
}

func inForeground(int) bool { return true }

func beforeFatalSignal(func()) (stop func()) { return func() {} }

func supportsEscapes(fd int) bool {
	var mode uint32
	err := windows.GetConsoleMode(windows.Handle(fd), &mode)
	return err == nil && mode&windows.ENABLE_VIRTUAL_TERMINAL_PROCESSING != 0
}
