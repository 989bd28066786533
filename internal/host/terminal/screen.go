package terminal

import (
	"io"
	"os"

	"golang.org/x/term"
)

// Screen is a terminal that is written to.
type Screen struct{ fd int }

// ScreenOf returns nil unless w is a terminal that understands escape sequences.
func ScreenOf(w io.Writer) *Screen {
	f, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(f.Fd())) || !supportsEscapes(int(f.Fd())) {
		return nil
	}
	return &Screen{int(f.Fd())}
}

// Width returns the number of columns that this process may draw in, which is 0 for a job
// in the background.
func (s *Screen) Width() int {
	const usualWidth = 80
	if !inForeground(s.fd) {
		return 0
	}
	width, _, err := term.GetSize(s.fd)
	if err != nil || width == 0 {
		return usualWidth
	}
	return width
}
