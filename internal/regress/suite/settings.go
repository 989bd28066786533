package suite

import (
	"errors"
	"slices"
	"strconv"
	"time"
)

// Settings say how to run a test and what to expect of it.
type Settings struct {
	Origin string // the manifest's file and line, if there is one
	Dir    string // where the test runs and its paths start; empty for the working directory

	Flags Flags
	// CommandWords is how many of the flags' words come from the command line,
	// and so give way to a manifest's keys.
	CommandWords int
	Stdin        Content

	Expect    Ending
	ExitCode  int
	Stdout    Content
	Contains  []string // pieces of text that standard output must have
	Signature string   // the reference file

	Timeout   time.Duration // 0 for none
	MaxOutput uint64        // bytes, of both streams together
}

// Flags are flags of `rvsim run`, with any control files expanded.
type Flags struct {
	Words  []string
	Inputs []string // the files that they make a run read
	Args   []string // the guest's arguments, which follow the program

	Outputs      Outputs  // the files that they make a run write
	ControlFiles []string // those of a manifest, as absolute paths
}

// With returns f followed by more, which therefore win.
func (f Flags) With(more Flags) Flags {
	if more.Args == nil {
		more.Args = f.Args
	}
	return Flags{
		Words: slices.Concat(f.Words, more.Words), Inputs: slices.Concat(f.Inputs, more.Inputs), Args: more.Args,
		Outputs: f.Outputs.With(more.Outputs...), ControlFiles: slices.Concat(f.ControlFiles, more.ControlFiles),
	}
}

// Content is text that a manifest gives in place, or by the name of a file.
type Content struct {
	Given      bool
	Text, File string
}

// Ending is a way for a test to end.
type Ending string

// The endings that a test may expect. The zero value stands for Exit.
const (
	Exit        Ending = "exit"         // by itself, with or without an exit code
	Limit       Ending = "limit"        // of instructions or simulated time
	Timeout     Ending = "timeout"      // of the host's time
	OutputLimit Ending = "output_limit" // after too much output
	Fault       Ending = "fault"        // at a trap with no handler
	Asleep      Ending = "asleep"       // in WFI, for ever
)

// ParseTimeout reads a duration such as 90s or 1h30m, or a number of seconds.
func ParseTimeout(text string) (time.Duration, error) {
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		text = strconv.FormatFloat(seconds, 'f', -1, 64) + "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, errors.New("expected a time such as 500ms, 30s or 1h30m, or 0 for none")
	}
	return d, nil
}
