package console

// This file keeps a status line on the terminal, out of the way of all other output.

import (
	"bytes"
	"io"
	"regexp"
	"sync"
)

const eraseLine = "\r\x1b[K"

// movesCursor matches the escape sequences of a program that draws on the whole screen.
var movesCursor = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\x1b\[[0-9;?]*[AFHdfh]`) })

// status is what the console knows of the terminal. Like the sinks, it is owned by any
// background write that is under way.
type status struct {
	shown bool
	// midLine means that the cursor follows an unfinished line or a prompt.
	midLine    bool
	fullScreen bool
}

// track notes output that is about to reach the terminal.
func (s *status) track(p []byte) {
	if len(p) == 0 {
		return
	}
	s.midLine = !bytes.HasSuffix(bytes.TrimRight(p, "\r"), []byte("\n"))
	s.fullScreen = s.fullScreen || bytes.IndexByte(p, '\x1b') >= 0 && movesCursor().Match(p)
}

// EnableStatus says that standard error is a terminal, and whether standard output
// is one too. Call it before any output.
func (c *Console) EnableStatus(stdoutToo bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.flush()
	c.stderr.onScreen, c.stdout.onScreen = true, stdoutToo
}

// ShowStatus draws a status line on the terminal, if the cursor is on an empty line. The
// status stays until the next output or Flush, and never reaches the log.
func (c *Console) ShowStatus(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.flush()
	if s := &c.status; c.stderr.onScreen && !s.midLine && !s.fullScreen {
		s.shown = true
		c.drawStatus(eraseLine + line)
	}
}

func (c *Console) eraseStatus() {
	if c.status.shown {
		c.status.shown = false
		c.drawStatus(eraseLine)
	}
}

// drawStatus bypasses the sink, since losing a status line is no reason to fail a run.
func (c *Console) drawStatus(text string) { _, _ = io.WriteString(c.stderr.w, text) }
