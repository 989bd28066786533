package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/sim"
)

// program is an ELF file to load.
type program struct {
	path string
	kind programKind
	// file is nil unless the file has been read already.
	file *elfload.File
}

type programKind uint8

const (
	withEntry programKind = iota
	withoutEntry
	symbolsOnly
)

func (p program) hasCode() bool { return p.kind != symbolsOnly }

// addressing holds the flags that apply to every program.
type addressing struct{ virtual, signExtend bool }

func programGroup(s *session) group {
	var a addressing
	return group{
		name: "program",
		flags: []flag{
			{name: "argv", arg: "word...", syntax: restOfWords, listed: inHelp, set: s.setArgs, help: "Pass all remaining words to main"},
			{name: "envp", arg: "name=value...", syntax: assignments, listed: inRunHelp, set: s.addEnv, help: "Add to the guest's environment, which starts empty"},
			{name: "program", arg: "file", scope: processorScope, syntax: repeatable, listed: inHelp, set: s.addProgram(withEntry), help: "Load an ELF file and start at its entry point"},
			{name: "objfile", arg: "file", scope: processorScope, syntax: repeatable, set: s.addProgram(withEntry), help: "The same as --program"},
			{name: "objfileuseentry", short: "f", arg: "file", scope: processorScope, syntax: repeatable, set: s.addProgram(withEntry), help: "The same as --program"},
			{name: "objfilenoentry", arg: "file", scope: processorScope, syntax: repeatable, set: s.addProgram(withoutEntry), help: "Load an ELF file without setting the PC"},
			{name: "symbolfile", arg: "file", scope: processorScope, syntax: repeatable, set: s.addProgram(symbolsOnly), help: "Read only the symbols of an ELF file"},
			{name: "elfusevma", scope: processorScope, set: setBool(&a.virtual), help: "Load segments at their virtual addresses"},
			{name: "loadphysical", scope: processorScope, help: "Load segments at their physical addresses, which is the default"},
			{name: "loadsignextend", scope: processorScope, set: setBool(&a.signExtend), help: "Sign-extend the addresses of a 32-bit ELF file"},
			{name: "startaddress", arg: "address", scope: processorScope, set: s.override("startaddress="), help: "Start here, not at the entry point"},
		},
		configure: s.chooseVariant,
		attach: func() error {
			for _, p := range s.programs {
				if err := s.machine.Load(p.path, p.options(a)...); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

func (s *session) addProgram(kind programKind) func(string) error {
	return func(path string) error {
		s.programs = append(s.programs, program{path: path, kind: kind})
		return nil
	}
}

func (s *session) setArgs(words string) error {
	s.config.Args = splitRest(words)
	return nil
}

func (s *session) addEnv(assignment string) error {
	if strings.Index(assignment, "=") < 1 {
		return badValue{errors.New("expected name=value")}
	}
	s.config.Env = append(s.config.Env, assignment)
	return nil
}

// chooseVariant lets the last program decide the default variant of `rvsim run`,
// and in either form the XLEN of `--isa max`.
func (s *session) chooseVariant() (err error) {
	if s.form != runForm && s.config.ISA == "" {
		return nil
	}
	for i, p := range slices.Backward(s.programs) {
		if p.hasCode() {
			s.config.VariantFor, err = elfload.Open(p.path)
			s.programs[i].file = s.config.VariantFor
			break
		}
	}
	return err
}

func (p program) options(a addressing) []sim.LoadOption {
	var options []sim.LoadOption
	if p.file != nil {
		options = append(options, sim.AlreadyRead(p.file))
	}
	if p.kind == withoutEntry {
		options = append(options, sim.NoEntry())
	}
	if p.kind == symbolsOnly {
		options = append(options, sim.SymbolsOnly())
	}
	if a.virtual {
		options = append(options, sim.VirtualAddresses())
	}
	if a.signExtend {
		options = append(options, sim.SignExtend())
	}
	return options
}
