package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// runFlags collects flags of `rvsim run` for runs that start later. The flag table
// checks each flag, and toWords turns them back into a command line.
type runFlags struct {
	// shared is set if several runs get the flags, and would write over each
	// other's files.
	shared bool
	// common names the flags that --help lists.
	common   []string
	settings []setting
}

// setting is one use of a flag.
type setting struct {
	*flag
	value string
}

// bind declares the flags in set, apart from those that it has already.
func (r *runFlags) bind(set *pflag.FlagSet) {
	s := newSession(environment{}, runForm)
	for _, g := range s.groups {
		g.flags = slices.DeleteFunc(g.flags, func(f flag) bool { return set.Lookup(f.name) != nil })
		bindFlags(set, []group{g})
		for i := range g.flags {
			f, check := &g.flags[i], g.flags[i].set
			set.Lookup(f.name).Hidden = r.refusal(f) != nil
			f.listed = 0
			if slices.Contains(r.common, f.name) {
				f.listed = inRunHelp
			}
			f.set = func(value string) error {
				err := r.refusal(f)
				if err == nil && check != nil {
					err = check(value)
				}
				r.settings = append(r.settings, setting{f, value})
				return err
			}
		}
	}
}

// refusal returns an error if the runs cannot be given the flag f.
func (r *runFlags) refusal(f *flag) error {
	switch {
	case !f.suitsUnattendedRun():
		return fmt.Errorf("--%s does not let a program run by itself; use it with `rvsim run`", f.name)
	case r.shared && f.namesOutput():
		return fmt.Errorf("every run would write the same --%s; use it with `rvsim run`, or for one test of a manifest", f.name)
	}
	return nil
}

func (f *flag) suitsUnattendedRun() bool {
	return !slices.Contains([]string{"debug", "diagnostics", "library"}, f.group) &&
		!slices.Contains([]string{"dumpdtb", "inputfiles", "nosimulation", "showexpiry", "signaturedumphelp", "version"}, f.name)
}

// toWords returns the flags as words, with each path passed through resolve.
func (r *runFlags) toWords(resolve func(path string) string) (flags suite.Flags) {
	for _, s := range r.settings {
		if s.namesFile(s.value) || s.arg == "directory" {
			s.value = resolve(s.value)
		}
		switch {
		case s.syntax == restOfWords:
			flags.Args = splitRest(s.value)
		case s.arg == "" && s.value == "true":
			flags.Words = append(flags.Words, "--"+s.name)
		case s.arg == "" || isFlag(s.value):
			flags.Words = append(flags.Words, "--"+s.name+"="+s.value)
		default:
			flags.Words = append(flags.Words, "--"+s.name, s.value)
		}
		if output, writes := s.output(s.value); writes {
			flags.Outputs = flags.Outputs.With(output)
		} else if s.namesFile(s.value) {
			flags.Inputs = append(flags.Inputs, s.value)
		}
	}
	return flags
}

func asTyped(path string) string { return path }

// parseManifestFlags is the suite.Loader's ParseFlags.
func parseManifestFlags(dir string, words []string) (suite.Flags, error) {
	var r runFlags
	p := parser{flags: pflag.NewFlagSet("", pflag.ContinueOnError)}
	r.bind(p.flags)
	// A manifest's paths may have either kind of slash.
	slashed := func(path string) string { return filepath.FromSlash(strings.ReplaceAll(path, `\`, "/")) }
	p.includes.resolve = func(path string) string { return suite.Resolve(dir, slashed(path)) }
	if err := p.parse(words); err != nil {
		return suite.Flags{}, err
	}
	if len(p.operands) > 0 {
		return suite.Flags{}, fmt.Errorf(`unexpected word %q; the program's arguments go under "args"`, p.operands[0])
	}
	flags := r.toWords(slashed)
	for _, path := range controlFilesOf(p.flags) {
		flags.ControlFiles = append(flags.ControlFiles, absolute(path))
	}
	return flags, nil
}
