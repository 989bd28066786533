package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/rvsim-project/rvsim/internal/attach/signature"
	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/trace"
)

// logger prints the simulator's messages, as far as the log flags allow.
type logger struct {
	// out receives all of the simulator's own output, traces included.
	out io.Writer

	// terse leaves out the banner, the program headers and the statistics. It is set
	// under `rvsim run`.
	terse      bool
	quiet      bool
	stats      bool
	noWarnings bool
	werror     bool

	// Messages are held until set-up has succeeded, so that bad input gets
	// one Error line and nothing else.
	holding bool
	held    []trace.Message

	// failure is the warning that --werror made fatal, and fatal is called when it is
	// set.
	failure error
	fatal   func(error)
	// line is the buffer that write reuses.
	line []byte
}

// fatalWarning is a warning under --werror.
type fatalWarning struct {
	message  trace.Message
	reported bool
}

func (w *fatalWarning) Error() string { return w.message.Text }

// print is the machine's Log function.
func (l *logger) print(m trace.Message) {
	switch {
	case m.Level == trace.Warning && l.werror:
		l.escalate(m)
	case m.Level == trace.Warning && l.noWarnings:
	case m.Level == trace.Info && !m.Bare && !signature.IsVerdict(m) && (l.quiet || l.terse && strings.HasPrefix(m.ID, "OR_")):
	case l.holding:
		l.held = append(l.held, m)
	default:
		l.write(m)
	}
}

func (l *logger) printf(level trace.Level, id, format string, args ...any) {
	l.print(trace.Message{Level: level, ID: id, Text: fmt.Sprintf(format, args...)})
}

func (l *logger) escalate(warning trace.Message) {
	if l.failure != nil {
		return
	}
	warning.Level = trace.Error
	l.failure = &fatalWarning{message: warning}
	if !l.holding {
		l.report(warning.ID, l.failure)
	}
	l.fatal(l.failure)
}

// report prints an Error line. A fatal warning keeps its own ID, and is printed only
// once, however many errors it causes.
func (l *logger) report(id string, err error) {
	warning, ok := errors.AsType[*fatalWarning](err)
	if !ok {
		l.write(errorMessage(id, err))
	} else if !warning.reported {
		warning.reported = true
		l.write(warning.message)
	}
}

func (l *logger) write(m trace.Message) {
	l.line = m.AppendLine(l.line[:0])
	_, _ = l.out.Write(l.line) // The console reports its own errors.
}

// open prints the banner and the messages held so far.
func (l *logger) open() {
	if !l.terse && !l.quiet {
		fmt.Fprintf(l.out, "rvsim %s, a RISC-V processor simulator\n\nrvsim started: %s\n\n", currentVersion(), now())
	}
	for _, m := range l.held {
		l.write(m)
	}
	l.holding, l.held = false, nil
}

// heldWarnings returns the lines of the warnings that set-up has given.
func (l *logger) heldWarnings() (lines []string) {
	for _, m := range l.held {
		if m.Level == trace.Warning {
			lines = append(lines, plain.Line(m.String()))
		}
	}
	return lines
}

func (l *logger) statistics(s trace.Statistics) {
	if l.stats || !l.terse && !l.quiet {
		for _, m := range s.Messages() {
			l.write(m)
		}
	}
}

func (l *logger) finish() {
	if !l.terse && !l.quiet {
		fmt.Fprintf(l.out, "\nrvsim finished: %s\n", now())
	}
}

func now() string { return time.Now().Format(time.ANSIC) }
