package main

import (
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/rvsim-project/rvsim/sim"
)

func diagnosticsGroup(s *session) group {
	model := func(p sim.Parameter) bool { return !p.System }
	system := func(p sim.Parameter) bool { return p.System }
	all := func(sim.Parameter) bool { return true }
	return group{
		name: "diagnostics",
		flags: []flag{
			{name: "help", short: "h", listed: inHelp | inRunHelp, help: "List the common flags"},
			{name: "helpall", listed: inHelp | inRunHelp, set: setBool(&s.helpAll), help: "List all flags"},
			{name: "showcommands", scope: platformScope, set: s.addQuery(s.writeCommands), help: "List what --callcommand can call"},
			{name: "showmodeloverrides", scope: platformScope, listed: inHelp, set: s.addQuery(s.overrideListing(model)), help: "List the overrides of the processor and its libraries"},
			{name: "showsystemoverrides", scope: platformScope, set: s.addQuery(s.overrideListing(system)), help: "List the overrides of the simulator"},
			{name: "showoverrides", scope: platformScope, set: s.addQuery(s.overrideListing(all)), help: "List all overrides"},
		},
	}
}

func libraryGroup(s *session) group {
	return group{
		name: "library",
		flags: []flag{
			{name: "showvariants", scope: processorScope, listed: inHelp, set: s.addQuery(writeText(strings.Join(sim.Variants(), "\n"))), help: "List the processor variants"},
			{name: "showisa", scope: processorScope, listed: inRunHelp, set: s.addQuery(s.writeISA), help: "Print the ISA string of the processor that the other flags choose"},
		},
	}
}

// addQuery returns the flag.set of a switch that prints something instead of
// simulating. The query runs once all flags are known.
func (s *session) addQuery(query func(io.Writer) error) func(string) error {
	return func(on string) error {
		if on == "true" {
			s.queries = append(s.queries, query)
		}
		return nil
	}
}

func writeText(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := fmt.Fprintln(w, text)
		return err
	}
}

func (s *session) writeISA(w io.Writer) error {
	text, err := s.config.ResultingISA()
	if err != nil {
		return err
	}
	return writeText(text)(w)
}

func (s *session) overrideListing(wanted func(sim.Parameter) bool) func(io.Writer) error {
	return func(w io.Writer) error {
		parameters, err := s.config.Parameters()
		for _, p := range parameters {
			if wanted(p) {
				fmt.Fprintln(w, overrideLine(p))
			}
		}
		return err
	}
}

func overrideLine(p sim.Parameter) string {
	source := "default"
	if p.Overridden {
		source = "override"
	}
	// A shell and a control file both need quotes around such a value.
	if strings.ContainsFunc(p.Value, func(r rune) bool { return r == '#' || unicode.IsSpace(r) }) {
		p.Value = `"` + p.Value + `"`
	}
	return fmt.Sprintf("--override %s/%s=%s (%s) (default=%s) (%s) %s", sim.CPUName, p.Name, p.Value, p.Type, p.Default, source, p.Description)
}
