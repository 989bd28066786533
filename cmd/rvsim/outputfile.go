package main

import (
	"fmt"
	"io"

	"github.com/rvsim-project/rvsim/internal/host/outfile"
	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// resultFile is where a flag wants a result. With no path, it wants none.
type resultFile struct{ flag, path string }

func (f resultFile) output() suite.Output { return suite.Output{Setting: "--" + f.flag, Path: f.path} }

// save writes the file, if its flag was given.
func (f resultFile) save(fill func(io.Writer) error) error {
	if f.path == "" {
		return nil
	}
	return cannotWrite(f.flag, f.path, outfile.Write(f.path, fill))
}

// writeAtClose writes a file, whatever becomes of the session's others.
func (s *session) writeAtClose(f resultFile, fill func(io.Writer) error) {
	s.atClose(func(outcome) error { return f.save(fill) })
}

// cannotWrite explains an error with a flag's output file, if there is one.
func cannotWrite(flagName, path string, err error) error {
	return cannotWriteFor("--"+flagName, path, err)
}

func cannotWriteFor(setting, path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s '%s': %w; name a file in a writable directory with free space", setting, path, plain.Cause(err))
}
