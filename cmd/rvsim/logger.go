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

// logger prints what the simulator has to say, as the log flags allow.
type logger struct {
	out io.Writer // for all of the simulator's own output, traces included

	terse      bool // no banner, program headers or statistics, as under `rvsim run`
	quiet      bool
	stats      bool
	noWarnings bool
	werror     bool

	// Messages are held until set-up has succeeded, so that bad input gets
	// one Error line and nothing else.
	holding bool
	held    []trace.Message

	failure error       // the warning that --werror made fatal
	fatal   func(error) // called when failure is set
	line    []byte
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

// report prints an Error line. A fatal warning keeps its own ID, and is printed
// once however often it comes back as the cause of a failure.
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
	_, _ = l.out.Write(l.line) // the console reports its own errors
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

// The IDs of the command's own messages.
const (
	idUsage  = "CLI_USAGE"  // the words of the command
	idSetUp  = "CLI_SETUP"  // building and loading the machine
	idRun    = "CLI_RUN"    // the run itself
	idOutput = "CLI_OUTPUT" // writing results
)

func errorMessage(id string, err error) trace.Message {
	// errors.Join puts each cause on a line of its own.
	return trace.Message{Level: trace.Error, ID: id, Text: strings.ReplaceAll(err.Error(), "\n", "; ")}
}

func usageWarning(text string) trace.Message {
	return trace.Message{Level: trace.Warning, ID: idUsage, Text: text}
}

func outputError(err error) error {
	return fmt.Errorf("output was lost: %w; check the disk's free space, or the program that reads the pipe", err)
}
