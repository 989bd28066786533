package main

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/host/terminal"
	"github.com/rvsim-project/rvsim/sim"
)

const (
	progressDelay    = 2 * time.Second
	progressInterval = 500 * time.Millisecond
	// progressStep is how many instructions run between two readings of the clock.
	// They take some milliseconds at full speed.
	progressStep = 1 << 23
)

// progressGroup shows a person at a terminal how far a long run has come.
func progressGroup(s *session) group {
	var screen *terminal.Screen
	return group{
		name: "log",
		configure: func() error {
			screen = terminal.ScreenOf(s.env.stderr)
			// The other end of a pipe may write to the same terminal at any time.
			if screen == nil || s.log.quiet || s.debugged || isPipe(s.env.stdout) {
				screen = nil
				return nil
			}
			s.console.EnableStatus(terminal.ScreenOf(s.env.stdout) != nil)
			return nil
		},
		start: func() error {
			if screen != nil {
				s.showProgress(screen)
			}
			return nil
		},
	}
}

func isPipe(w io.Writer) bool {
	f, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := f.Stat()
	return err != nil || info.Mode()&(fs.ModeNamedPipe|fs.ModeSocket) != 0
}

// showProgress draws the progress line from one of the machine's timers, so that the
// count is exact and nothing is drawn while the guest waits for input.
func (s *session) showProgress(screen *terminal.Screen) {
	m, started := s.machine, time.Now()
	due := progressDelay
	var timer *sim.Timer
	timer = m.NewTimer(func() {
		timer.SetCount(m.Instructions() + progressStep)
		elapsed := time.Since(started)
		if elapsed < due {
			return
		}
		due = elapsed + progressInterval
		if width := screen.Width(); width > 1 {
			line := s.progressLine(elapsed)
			s.console.ShowStatus(line[:min(len(line), width-1)])
		}
	})
	timer.SetCount(progressStep)
}

// progressLine returns the line to show. It is ASCII, so each byte is one column.
func (s *session) progressLine(elapsed time.Duration) string {
	n := s.machine.Instructions()
	line := fmt.Sprintf("rvsim: %s instructions", plain.Count(n))
	if s.limit != sim.NoLimit {
		line += fmt.Sprintf(" (%.0f%%)", 100*float64(n)/float64(s.limit))
	}
	line += fmt.Sprintf(" in %v, %.0f MIPS, pc %#x", elapsed.Round(time.Second), float64(n)/elapsed.Seconds()/1e6, s.machine.PC())
	if name, _, ok := s.machine.SymbolAt(s.machine.PC()); ok {
		line += " (" + strings.Trim(strconv.QuoteToASCII(name), `"`) + ")"
	}
	return line
}
