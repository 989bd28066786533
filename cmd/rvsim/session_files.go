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

// output returns what a value of f makes a run write. Its path is empty if the
// value withdraws an earlier one.
func (f *flag) output(value string) (o suite.Output, ok bool) {
	switch {
	case f.name == "output":
		return resultFile{"logfile", value}.output(), true
	case f.namesOutput():
		return resultFile{f.name, value}.output(), true
	case f.name == "override":
		path, ok := signatureFileOf(value)
		return suite.Output{Setting: suite.SignatureFile, Path: path}, ok
	}
	return o, false
}

// signatureFileOf reads one override alone, since the others may be wrong.
func signatureFileOf(override string) (path string, sets bool) {
	if name, _, _ := strings.Cut(override, "="); !strings.Contains(name, "*") && !strings.HasSuffix(name, suite.SignatureFile) {
		return "", false
	}
	const earlier = "\x00" // no real override can hold this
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
	inputs        []string
	coverageLists []string // of --inputfiles
	outputs       suite.Outputs
}

// watch has every flag note its files, so that no group can forget to.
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
		case o.Setting == "--outputfile": // which may add to a total in place
			c.keep = merged.Names(o.Path)
		case merged.Includes(o.Path):
			c.refuseInput(o.Path)
		case o.Setting == suite.SignatureFile:
			c.keep = s.runsNothing()
		}
	}
	s.spare(s.named.inputs...)
	s.spare(moreInputs...)
	s.spareStdin(s.env.stdin)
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

// runsNothing foresees noSimulation, which some groups set only later.
func (s *session) runsNothing() bool {
	return s.given("nosimulation", "dumpdtb") || s.given("inputfiles") && len(s.programs) == 0
}

// clearResults discards the results of an earlier run. A log is emptied as it is
// opened instead, which lets tail -f go on.
func (s *session) clearResults() {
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
