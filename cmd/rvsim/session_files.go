package main

import (
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/attach/coverage"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
	"github.com/rvsim-project/rvsim/sim"
)

// noFirmware is the value of --bios that names no file, as in QEMU.
const noFirmware = "none"

func (f *flag) namesOutput() bool {
	return slices.Contains([]string{"dumpdtb", "gdblog", "lcov", "logfile", "output", "outputfile", "profile", "reportfile", "statsfile"}, f.name)
}

// namesFile reports whether a value of f is the path of a file.
func (f *flag) namesFile(value string) bool {
	return f.arg == "file" && (f.name != "bios" || value != noFirmware)
}

// output returns the file that this value of f makes a run write, if there is one.
// The path is empty if the value cancels an earlier use of the flag.
func (f *flag) output(value string) (o suite.Output, ok bool) {
	switch {
	case f.name == "output":
		return outputFile{"logfile", value}.output(), true
	case f.namesOutput():
		return outputFile{f.name, value}.output(), true
	case f.name == "override":
		path, ok := signatureFileOf(value)
		return suite.Output{Setting: suite.SignatureFile, Path: path}, ok
	}
	return o, false
}

// signatureFileOf returns the signature file that an override sets. It looks at this
// override alone, because the others may be wrong.
func signatureFileOf(override string) (path string, sets bool) {
	if name, _, _ := strings.Cut(override, "="); !strings.Contains(name, "*") && !strings.HasSuffix(name, suite.SignatureFile) {
		return "", false
	}
	// No real override can hold this value, so it remains only if the override does
	// not set the file.
	const earlier = "\x00"
	parameters, _ := sim.Config{Overrides: []string{suite.SignatureFile + "=" + earlier, override}}.Parameters()
	for _, p := range parameters {
		switch {
		case p.Name != suite.SignatureFile || p.Value == earlier:
		case p.Value == p.Default:
			return "", true
		default:
			return p.Value, true
		}
	}
	return "", false
}

// namedFiles are the files that a session's flags name.
type namedFiles struct {
	inputs []string
	// coverageLists holds the values of --inputfiles.
	coverageLists []string
	outputs       suite.Outputs
}

// watch wraps every flag that can name a file so that it records the file in n. No
// group can then forget to do so.
func (n *namedFiles) watch(groups []group) {
	for _, g := range groups {
		for i := range g.flags {
			f, set := &g.flags[i], g.flags[i].set
			if f.arg != "file" && f.name != "override" {
				continue
			}
			f.set = func(value string) error {
				n.note(f, value)
				if set == nil {
					return nil
				}
				return set(value)
			}
		}
	}
}

func (n *namedFiles) note(f *flag, value string) {
	switch output, writes := f.output(value); {
	case writes:
		n.outputs = n.outputs.With(output)
	case f.name == "inputfiles":
		n.coverageLists = append(n.coverageLists, value)
	case f.namesFile(value):
		n.inputs = append(n.inputs, value)
	}
}

// claimFiles decides which outputs may be written. A refusal is reported later,
// so that the log and the statistics can still record it.
func (s *session) claimFiles(moreInputs []string) {
	merged := coverage.Inputs{Lists: s.named.coverageLists}
	for _, o := range s.named.outputs {
		if o.Path == "" || !s.willWrite(o.Setting) {
			continue
		}
		c := s.claim(o)
		switch {
		// Coverage may be added to a total in place, so this output may be an input too.
		case o.Setting == "--outputfile":
			c.keep = merged.Names(o.Path)
		case merged.Includes(o.Path):
			c.refuseInput(o.Path)
		case o.Setting == suite.SignatureFile:
			c.keep = s.runsNothing()
		}
	}
	s.protect(s.named.inputs...)
	s.protect(moreInputs...)
	s.protectStdin(s.env.stdin)
}

func (s *session) willWrite(setting string) bool {
	switch {
	case setting == "--logfile":
		return true
	case len(s.queries) > 0:
		return false
	case setting == "--gdblog":
		return s.asksForDebugger() && !s.noSimulation
	case setting == suite.SignatureFile:
		return s.config.SignatureDump
	}
	return true
}

// runsNothing predicts s.noSimulation, which some groups set only in a later stage.
func (s *session) runsNothing() bool {
	return s.given("nosimulation", "dumpdtb") || s.given("inputfiles") && len(s.programs) == 0
}

// clearOutputs discards the outputs of an earlier run. A log is not removed but
// emptied when it is opened, so that tail -f keeps following it.
func (s *session) clearOutputs() {
	for _, c := range s.claims {
		if c.Setting != "--logfile" && c.Setting != "--gdblog" {
			c.discard()
		}
	}
	s.atClose(func(outcome) error {
		s.restoreModes()
		return nil
	})
}
