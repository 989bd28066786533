package main

import (
	"fmt"
	"io"

	"github.com/rvsim-project/rvsim/internal/outfile"
	"github.com/rvsim-project/rvsim/internal/plain"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// resultFile is where a flag wants a result. With no path, it wants none.
type resultFile struct{ flag, path string }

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
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write --%s '%s': %w; name a file in a writable directory with free space", flagName, path, plain.Cause(err))
}

// fileClaims keeps a command's outputs from destroying its inputs, or each
// other. It finds mistakes before the run, while they have cost nothing.
type fileClaims struct {
	inputs  []string
	outputs []claim
}

type claim struct{ setting, path string }

// checkResults claims the files whose flags were given, and checks their paths.
func (c *fileClaims) checkResults(files ...resultFile) error {
	for _, f := range files {
		if f.path == "" {
			continue
		}
		if err := c.claim("--"+f.flag, f.path); err != nil {
			return err
		}
		if err := cannotWrite(f.flag, f.path, outfile.Check(f.path)); err != nil {
			return err
		}
	}
	return nil
}

func (c *fileClaims) claim(setting, path string) error {
	// A flag whose value was forgotten takes the program's name.
	if suite.IsELF(path) {
		return fmt.Errorf("%s would overwrite the program '%s'; choose another file", setting, path)
	}
	for _, input := range c.inputs {
		if outfile.Collide(input, path) {
			return fmt.Errorf("%s would overwrite the input '%s'; choose another file", setting, input)
		}
	}
	for _, other := range c.outputs {
		if outfile.Collide(other.path, path) {
			return fmt.Errorf("%s and %s both name '%s'; give each a file of its own", other.setting, setting, path)
		}
	}
	c.outputs = append(c.outputs, claim{setting, path})
	return nil
}
