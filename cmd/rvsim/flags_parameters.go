package main

import (
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/sim"
)

func parametersGroup(s *session) group {
	return group{
		name: "parameters",
		flags: []flag{
			{name: "override", short: "O", arg: "name=value", syntax: repeatable, listed: inHelp | inRunHelp, set: s.override(""), complete: completeOverride, help: "Set a parameter; --showoverrides lists them"},
			{name: "variant", arg: "name", scope: processorScope, listed: inHelp | inRunHelp, set: s.override("variant="), complete: completeFrom(sim.Variants()...), help: "Choose the processor; --showvariants lists the names"},
			{name: "isa", arg: "string", scope: processorScope, listed: inRunHelp, set: s.setISA, complete: completeFrom("rv32gc", "rv64gc", "max"), help: "Choose the processor by an ISA string, such as rv64gc_zicond, or max"},
			{name: "addressbits", arg: "integer", scope: processorScope, set: s.override("addressbits="), help: "Set the width of physical addresses"},
		},
	}
}

// setISA checks the string at once, while the parser still knows its file and line.
func (s *session) setISA(text string) error {
	s.config.ISA = text
	if _, err := ext.Parse(text, 64); err != nil {
		return badValue{err}
	}
	return s.checkISAWithOverrides()
}

// checkISAWithOverrides refuses --variant together with --isa. If each run made this check
// instead, a suite would report the mistake once for every test.
func (s *session) checkISAWithOverrides() error {
	if s.config.ISA == "" {
		return nil
	}
	_, err := sim.Config{ISA: s.config.ISA, Overrides: s.config.Overrides}.Parameters()
	return err
}

// override returns the flag.set of a flag that stands for an override. The flag and
// --override add to one list, so whichever comes later wins. The override is checked
// at once, while the parser still knows its file and line.
func (s *session) override(prefix string) func(string) error {
	return func(value string) error {
		override := prefix + value
		s.config.Overrides = append(s.config.Overrides, override)
		if _, err := (sim.Config{Overrides: []string{override}}).Parameters(); err != nil {
			return err
		}
		return s.checkISAWithOverrides()
	}
}
