package suite

import (
	"iter"
	"slices"
)

// Output is a file that a setting makes a run write.
type Output struct{ Setting, Path string }

// Outputs has at most one file for each setting.
type Outputs []Output

// With returns the list with more added. An output in more replaces an earlier one
// of the same setting. An empty path means that no file is written.
func (list Outputs) With(more ...Output) Outputs {
	for _, o := range more {
		list = append(slices.DeleteFunc(slices.Clone(list), func(old Output) bool { return old.Setting == o.Setting }), o)
	}
	return list
}

// SignatureFile is the override that names the signature file, and is the Setting of
// that Output.
const SignatureFile = "sigdump/SignatureFile"

// Outputs returns the files that the test's flags write, as paths from the
// working directory.
func (t Test) Outputs() (outputs Outputs) {
	s := t.Settings
	for _, o := range s.Flags.Outputs {
		if o.Path != "" && (o.Setting != SignatureFile || s.Signature != "" || slices.Contains(s.Flags.Words, "--signaturedump")) {
			outputs = append(outputs, Output{o.Setting, Resolve(s.Dir, o.Path)})
		}
	}
	return outputs
}

// Inputs yields the files that the tests read, as paths from the working directory.
func (s Suite) Inputs() iter.Seq[string] {
	return func(yield func(string) bool) {
		var previous *Settings
		for _, t := range s {
			paths := []string{t.Program}
			// The tests of one entry are adjacent, and share their settings.
			if set := t.Settings; set != previous {
				paths = slices.Concat(paths, []string{set.Stdin.File, set.Stdout.File, set.Signature}, set.Flags.Inputs, set.Flags.ControlFiles)
				previous = set
			}
			for _, path := range paths {
				if path != "" && !yield(Resolve(t.Settings.Dir, path)) {
					return
				}
			}
		}
	}
}
