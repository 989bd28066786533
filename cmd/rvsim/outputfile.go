package main

import (
	"fmt"
	"io"

	"github.com/rvsim-project/rvsim/internal/host/outfile"
	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// outputFile is a file that a flag asks the command to write. Its path is empty if
// the flag was not given.
type outputFile struct{ flag, path string }

func (f outputFile) output() suite.Output { return suite.Output{Setting: "--" + f.flag, Path: f.path} }

// save writes the file, if its flag was given.
func (f outputFile) save(fill func(io.Writer) error) error {
	if f.path == "" {
		return nil
	}
	return cannotWrite(f.flag, f.path, outfile.Write(f.path, fill))
}

// writeAtClose writes a file when the session closes, even if other files fail.
func (s *session) writeAtClose(f outputFile, fill func(io.Writer) error) {
	s.atClose(func(outcome) error { return f.save(fill) })
}

// cannotWrite explains an error in writing a flag's output file. It returns nil if
// err is nil.
func cannotWrite(flagName, path string, err error) error {
	return cannotWriteFor("--"+flagName, path, err)
}

func cannotWriteFor(setting, path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s '%s': %w; name a file in a writable directory with free space", setting, path, plain.Cause(err))
}
