package main

import (
	"fmt"
	"io"

	"github.com/rvsim-project/rvsim/internal/host/outfile"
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
			{name: "version", listed: inHelp, set: s.addQuery(writeVersion), help: "Print the version"},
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
	if err := s.checkOutputs(outputFile{"logfile", path}); err != nil {
		return err
	}
	file, err := outfile.Create(path)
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
