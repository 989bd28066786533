package main

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/rvsim-project/rvsim/internal/outfile"
	"github.com/rvsim-project/rvsim/internal/plain"
)

func logGroup(s *session) group {
	var path string
	var flushAlways bool
	return group{
		name: "log",
		flags: []flag{
			{name: "logfile", arg: "file", listed: inHelp, set: setString(&path), help: "Copy all output to a file"},
			{name: "output", short: "o", arg: "file", listed: inHelp, set: setString(&path), help: "The same as --logfile"},
			{name: "logflush", set: setBool(&flushAlways), help: "Write each piece of output at once, without buffering"},
			{name: "nowarnings", short: "w", set: setBool(&s.log.noWarnings), help: "Print no Warning lines"},
			{name: "werror", short: "W", set: setBool(&s.log.werror), help: "Make the first warning an error that ends the run"},
			{name: "quiet", set: setBool(&s.log.quiet), help: "Print no banner, Info messages or statistics"},
			{name: "version", listed: inHelp, set: s.ask(writeVersion), help: "Print the version"},
		},
		configure: func() error { return s.openLog(path, flushAlways) },
	}
}

func writeVersion(w io.Writer) error {
	_, err := fmt.Fprintln(w, currentVersion())
	return err
}

func (s *session) openLog(path string, flushAlways bool) error {
	if path == "" {
		s.console.CopyTo(nil, flushAlways)
		return nil
	}
	if err := s.checkOutput("logfile", path); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return cannotWrite("logfile", path, err)
	}
	s.console.CopyTo(file, flushAlways)
	s.atClose(func(outcome) error {
		s.console.CopyTo(nil, flushAlways)
		return cannotWrite("logfile", path, file.Close())
	})
	return nil
}

// checkOutput finds a bad path for a flag's output file before the run, while
// the mistake has cost nothing.
func (s *session) checkOutput(flagName, path string) error {
	if err := s.spareInputs("--"+flagName, path); err != nil {
		return err
	}
	return cannotWrite(flagName, path, outfile.Check(path))
}

// spareInputs refuses a setting whose output file is one of the programs.
func (s *session) spareInputs(setting, path string) error {
	if existing, err := os.Stat(path); err == nil {
		inputs := slices.Clone(s.images)
		for _, p := range s.programs {
			inputs = append(inputs, p.path)
		}
		for _, name := range inputs {
			if input, err := os.Stat(name); err == nil && os.SameFile(existing, input) {
				return fmt.Errorf("%s would overwrite the program '%s'; choose another file", setting, name)
			}
		}
	}
	return nil
}

// cannotWrite explains an error with a flag's output file, if there is one.
func cannotWrite(flagName, path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write --%s '%s': %w; name a file in a writable directory with free space", flagName, path, plain.Cause(err))
}
