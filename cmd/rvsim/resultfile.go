package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/rvsim-project/rvsim/internal/outfile"
	"github.com/rvsim-project/rvsim/internal/plain"
)

// resultFile is where a flag wants a result of the run. With no path, it wants none.
type resultFile struct{ flag, path string }

// claims holds the output files of one command, by the setting that names each.
type claims []claim

type claim struct{ setting, path string }

// add refuses a file that another setting has, since one would replace the other.
func (c *claims) add(setting, path string) error {
	for _, other := range *c {
		if outfile.Collide(other.path, path) {
			return fmt.Errorf("%s and %s both name '%s'; give each a file of its own", other.setting, setting, path)
		}
	}
	*c = append(*c, claim{setting, path})
	return nil
}

// checkOutput finds a bad path for a flag's output file before the run, while
// the mistake has cost nothing.
func (s *session) checkOutput(flagName, path string) error {
	if path == "" {
		return nil
	}
	return cmp.Or(s.claimOutput("--"+flagName, path), cannotWrite(flagName, path, outfile.Check(path)))
}

func (s *session) checkResults(a, b resultFile) error {
	return cmp.Or(s.checkOutput(a.flag, a.path), s.checkOutput(b.flag, b.path))
}

func (s *session) claimOutput(setting, path string) error {
	return cmp.Or(s.spareInputs(setting, path), s.outputs.add(setting, path))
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

// writeAtClose writes a file, whatever becomes of the session's others.
func (s *session) writeAtClose(f resultFile, fill func(io.Writer) error) {
	s.atClose(func(outcome) error { return f.save(fill) })
}

// save writes the file, if its flag was given.
func (f resultFile) save(fill func(io.Writer) error) error {
	if f.path == "" {
		return nil
	}
	return cannotWrite(f.flag, f.path, outfile.Write(f.path, fill))
}

// cannotWrite explains an error with a flag's output file, if there is one.
func cannotWrite(flagName, path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write --%s '%s': %w; name a file in a writable directory with free space", flagName, path, plain.Cause(err))
}
