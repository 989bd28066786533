package main

import (
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/rvsim-project/rvsim/internal/host/outfile"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// fileClaims keeps a command's outputs from destroying its inputs or each other, and
// removes what an earlier run left in them. A command calls claim for each output,
// then protect for its inputs, then discard, and restoreModes at the very end.
type fileClaims struct {
	claims []*claim
	files  outfile.Set[*claim]
}

// claim is one output of a command.
type claim struct {
	suite.Output
	// refusal says why the file must not be written. It is nil if it may be.
	refusal error
	// keep is set if the old content is needed, or is cleared in another way.
	keep bool
	// mode holds the permissions of the discarded file, or 0 if there was none.
	mode fs.FileMode
}

func (c *claim) refuse(format string, args ...any) {
	c.refusal = cmp.Or(c.refusal, fmt.Errorf(format, args...))
}

func (c *claim) refuseInput(path string) {
	c.refuse("%s would overwrite the input '%s'; choose another file", c.Setting, path)
}

// claim records an output, and refuses it if it is a program or another output.
func (f *fileClaims) claim(o suite.Output) *claim {
	c := &claim{Output: o}
	f.claims = append(f.claims, c)
	// A flag whose value was forgotten takes the program's name.
	if suite.IsELF(o.Path) {
		c.refuse("%s would overwrite the program '%s'; choose another file", o.Setting, o.Path)
	}
	if other, collides := f.files.Add(o.Path, c); collides {
		c.refuse("%s and %s both name '%s'; give each a file of its own", other.Setting, o.Setting, o.Path)
		other.refusal = c.refusal
	}
	return c
}

// protect refuses any output that is one of these inputs.
func (f *fileClaims) protect(inputs ...string) {
	for _, path := range inputs {
		if c, found := f.files.Find(path); found {
			c.refuseInput(path)
		}
	}
}

// protectStdin refuses the file that standard input is redirected from.
func (f *fileClaims) protectStdin(stdin io.Reader) {
	file, ok := stdin.(*os.File)
	if !ok || len(f.claims) == 0 {
		return
	}
	info, err := file.Stat()
	if err != nil {
		return
	}
	if c, found := f.files.FindFile(info); found {
		c.refuse("%s would overwrite '%s', which is standard input; choose another file", c.Setting, c.Path)
	}
}

// discard removes the file of an earlier run. It is called before the run, so that
// even a killed run leaves no old file that could pass for its result.
func (c *claim) discard() {
	if c.refusal != nil || c.keep {
		return
	}
	if info, err := os.Stat(c.Path); err == nil && info.Mode().IsRegular() {
		c.mode = info.Mode().Perm()
	}
	c.refusal = cannotWriteFor(c.Setting, c.Path, outfile.Discard(c.Path))
}

func (f *fileClaims) discard() {
	for _, c := range f.claims {
		c.discard()
	}
}

// restoreModes gives each new file the permissions of the one that was discarded.
func (f *fileClaims) restoreModes() {
	for _, c := range f.claims {
		if c.mode != 0 {
			// The error is ignored: there may be no file, and some file systems have no
			// modes.
			_ = os.Chmod(c.Path, c.mode)
		}
	}
}

// refusal returns the first of the refusals, if there are any.
func (f *fileClaims) refusal() error {
	if i := slices.IndexFunc(f.claims, func(c *claim) bool { return c.refusal != nil }); i >= 0 {
		return f.claims[i].refusal
	}
	return nil
}

func (f *fileClaims) refusalOf(setting string) error {
	if i := slices.IndexFunc(f.claims, func(c *claim) bool { return c.Setting == setting }); i >= 0 {
		return f.claims[i].refusal
	}
	return nil
}

// checkOutputs checks that each requested file can be written. It is called before
// the run, so that a mistake wastes no simulation.
func (f *fileClaims) checkOutputs(files ...outputFile) error {
	for _, file := range files {
		if file.path == "" {
			continue
		}
		if err := f.refusalOf(file.output().Setting); err != nil {
			return err
		}
		if err := cannotWrite(file.flag, file.path, outfile.Check(file.path)); err != nil {
			return err
		}
	}
	return nil
}
