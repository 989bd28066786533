package main

import (
	"github.com/rvsim-project/rvsim/sim"
)

func parametersGroup(s *session) group {
	return group{
		name: "parameters",
		flags: []flag{
			{name: "override", short: "O", arg: "name=value", syntax: repeatable, listed: inHelp | inRunHelp, set: s.override(""), complete: completeOverride, help: "Set a parameter; --showoverrides lists them"},
			{name: "variant", arg: "name", scope: processorScope, listed: inHelp | inRunHelp, set: s.override("variant="), complete: completeFrom(sim.Variants()...), help: "Choose the processor; --showvariants lists the names"},
			{name: "addressbits", arg: "integer", scope: processorScope, set: s.override("addressbits="), help: "Set the width of physical addresses"},
		},
	}
}

// override returns the flag.set of a flag that stands for an override. The flag and
// --override add to one list, so whichever comes later wins. The override is checked
// at once, while the parser still knows its file and line.
func (s *session) override(prefix string) func(string) error {
	return func(value string) error {
		override := prefix + value
		s.config.Overrides = append(s.config.Overrides, override)
		_, err := sim.Config{Overrides: []string{override}}.Parameters()
		return err
	}
}
