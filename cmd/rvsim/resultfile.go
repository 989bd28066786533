package main

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/rvsim-project/rvsim/internal/outfile"
)

// resultFile is where a flag wants a result of the run. With no path, it wants none.
type resultFile struct{ flag, path string }

// checkResults is checkOutput for two files, which must differ.
func (s *session) checkResults(a, b resultFile) error {
	for _, f := range []resultFile{a, b} {
		if f.path == "" {
			continue
		}
		if err := s.checkOutput(f.flag, f.path); err != nil {
			return err
		}
	}
	if a.path != "" && filepath.Clean(a.path) == filepath.Clean(b.path) {
		return fmt.Errorf("--%s and --%s both name '%s'; give each a file of its own", a.flag, b.flag, a.path)
	}
	return nil
}

// writeAtClose writes a file, whatever becomes of the session's others.
func (s *session) writeAtClose(f resultFile, fill func(io.Writer) error) {
	if f.path != "" {
		s.atClose(func(outcome) error { return cannotWrite(f.flag, f.path, outfile.Write(f.path, fill)) })
	}
}
