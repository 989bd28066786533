package suite

import (
	"errors"
	"slices"
	"strconv"
	"time"
)

// Settings say how to run a test and what to expect of it.
type Settings struct {
	// Origin is the manifest's file and line, if the test comes from a manifest.
	Origin string
	// Dir is where the test runs and its paths start. It is empty for the working
	// directory.
	Dir string

	Flags Flags
	// CommandWords is how many of Flags.Words come from the command line. They come
	// first, so that a manifest's keys override them.
	CommandWords int
	Stdin        Content

	Expect   Ending
	ExitCode int
	Stdout   Content
	// Contains lists pieces of text that standard output must have.
	Contains []string
	// Signature names the file of the reference signature.
	Signature string

	// Timeout is 0 if there is no limit.
	Timeout time.Duration
	// MaxOutput limits the bytes of both streams together.
	MaxOutput uint64
}

// Flags are flags of `rvsim run`, with any control files expanded.
type Flags struct {
	Words []string
	// Inputs lists the files that the flags make a run read.
	Inputs []string
	// Args holds the guest's arguments, which follow the program.
	Args []string

	// Outputs lists the files that the flags make a run write.
	Outputs Outputs
	// ControlFiles lists the control files that a manifest names, as absolute paths.
	ControlFiles []string
}

// With returns f followed by more, so that the flags in more win.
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

// These are the endings that a test may expect. The zero value stands for Exit.
const (
	Exit        Ending = "exit"         // The program ended by itself, with or without an exit code.
	Limit       Ending = "limit"        // It reached a limit of instructions or simulated time.
	Timeout     Ending = "timeout"      // It reached the limit of the host's time.
	OutputLimit Ending = "output_limit" // It wrote too much output.
	Fault       Ending = "fault"        // It took a trap that has no handler.
	Asleep      Ending = "asleep"       // It waits in WFI, and nothing can wake it.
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
