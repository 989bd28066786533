// Package terminal lends the user's terminal to a guest, which gets every key as
// it is typed, Ctrl-C included.
package terminal

import (
	"fmt"
	"io"
	"os"
	"sync"

	"golang.org/x/term"
)

// Help names the keys that the guest does not get.
const Help = "Ctrl-A x quits; Ctrl-A Ctrl-A types Ctrl-A"

// escape is Ctrl-A.
const escape = 'A' & 0x1f

// Terminal is a reader of the keys typed since Take.
type Terminal struct {
	file *os.File
	keys chan []byte
	// rest is the unread part of the last keys received.
	rest []byte
}

// Open returns nil unless r is a terminal.
func Open(r io.Reader) *Terminal {
	if f, ok := r.(*os.File); ok && term.IsTerminal(int(f.Fd())) {
		// The channel is large, so that a guest that reads nothing does not hold up the
		// key that quits.
		return &Terminal{file: f, keys: make(chan []byte, 1<<14)}
	}
	return nil
}

// InForeground reports whether the process may use the terminal without being stopped for it.
func (t *Terminal) InForeground() bool { return inForeground(int(t.file.Fd())) }

// Take starts to pass keys on, and calls quit from another goroutine when the
// user asks for it. The function that gives the terminal back is safe to call
// more than once, from any goroutine.
func (t *Terminal) Take(quit func()) (restore func(), err error) {
	fd := int(t.file.Fd())
	saved, err := term.GetState(fd)
	if err != nil {
		return nil, fmt.Errorf("cannot read the terminal's settings: %w; redirect standard input", err)
	}
	// Restore fails only if the terminal is gone.
	reset := func() { _ = term.Restore(fd, saved) }
	unwatch := beforeFatalSignal(reset)
	restore = sync.OnceFunc(func() {
		reset()
		unwatch()
	})
	if err := makeRaw(fd); err != nil {
		restore()
		return nil, fmt.Errorf("cannot set up the terminal: %w; redirect standard input", err)
	}
	go t.listen(t.file, quit)
	return restore, nil
}

func (t *Terminal) listen(r io.Reader, quit func()) {
	defer close(t.keys)
	buffer := make([]byte, 4096)
	for escaped := false; ; {
		n, err := r.Read(buffer)
		var keys []byte
		for _, key := range buffer[:n] {
			switch {
			case escaped && (key == 'x' || key == 'X'):
				quit()
				return
			case escaped && key != escape:
				keys = append(keys, escape, key)
			case escaped || key != escape:
				keys = append(keys, key)
			}
			escaped = !escaped && key == escape
		}
		if len(keys) > 0 {
			t.keys <- keys
		}
		if err != nil {
			return
		}
	}
}

// Read waits for keys.
func (t *Terminal) Read(p []byte) (int, error) {
	if len(t.rest) == 0 {
		keys, open := <-t.keys
		if !open {
			return 0, io.EOF
		}
		t.rest = keys
	}
	n := copy(p, t.rest)
	t.rest = t.rest[n:]
	return n, nil
}
