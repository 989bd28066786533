package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// dumpTLBCommand is the only command that --callcommand can call.
const dumpTLBCommand = sim.CPUName + "/dumpTLB"

func controlGroup(s *session) group {
	var commands []string
	var exitSymbol string
	finishTime := math.Inf(1)
	return group{
		name: "control",
		flags: []flag{
			{name: "callcommand", arg: "command", syntax: repeatable, set: appendCommand(&commands), complete: completeFrom(dumpTLBCommand), help: "Call a command before simulating; --showcommands lists them"},
			{name: "controlfile", arg: "file", syntax: includedWords, help: "Read more flags from a file"},
			{name: "exitonsymbol", arg: "symbol", scope: processorScope, set: setString(&exitSymbol), help: "End the run on reaching a symbol"},
			{name: "finishafter", short: "I", arg: "integer", scope: processorScope, listed: inHelp | inRunHelp, set: setUint(&s.limit), help: "End the run after this many instructions"},
			{name: "finishtime", short: "F", arg: "seconds", scope: platformScope, listed: inHelp, set: setParsed(&finishTime, parseSeconds), help: "End the run at this simulated time"},
			{name: "nosimulation", scope: platformScope, set: setBool(&s.noSimulation), help: "Build and load the machine, but do not run it"},
			{name: "showexpiry", scope: platformScope, listed: inHelp, set: s.addQuery(writeText("rvsim is free software and never expires")), help: "Say that the licence never expires"},
			{name: "stoponcontrolc", scope: platformScope, set: setBool(&s.stopOnControlC), help: "At Ctrl-C, give control to an attached GDB instead of ending the run"},
		},
		attach: func() error {
			s.exitOnSymbol(exitSymbol)
			s.finishAt(finishTime)
			if len(commands) > 0 && !hasTLB(s.machine) {
				return fmt.Errorf("cannot call dumpTLB: %s has no S mode, and so no TLB; remove --callcommand", s.machine.Variant())
			}
			return nil
		},
		start: func() error {
			for range commands {
				if err := s.machine.DumpTLB(s.log.out); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

// ignoredGroup has the flags that scripts pass to choose among processors or
// messages that rvsim does not have.
func ignoredGroup() group {
	return group{
		name: "ignored",
		flags: []flag{
			{name: "debugprocessor", arg: "name", help: "No effect: there is one processor"},
			{name: "processorname", arg: "name", help: "No effect: the processor is RISC-V"},
			{name: "processorvendor", arg: "name", help: "No effect: the processor is RISC-V"},
			{name: "verbose", help: "No effect; see --stats and the override verbose"},
		},
	}
}

func appendCommand(commands *[]string) func(string) error {
	return func(command string) error {
		if strings.TrimPrefix(strings.TrimSpace(command), sim.CPUName+"/") != "dumpTLB" {
			return badValue{errors.New("the only command is " + dumpTLBCommand)}
		}
		*commands = append(*commands, command)
		return nil
	}
}

func hasTLB(m *sim.Machine) bool {
	_, ok := m.CSR(csr.Satp)
	return ok
}

func (s *session) writeCommands(w io.Writer) error {
	m, err := sim.New(s.config)
	if err != nil {
		return err
	}
	if hasTLB(m) {
		_, err = fmt.Fprintln(w, "--callcommand", dumpTLBCommand, "Print the entries of the TLB")
	}
	return errors.Join(err, m.Close())
}

func parseSeconds(text string) (float64, error) {
	seconds, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(seconds) || seconds < 0 {
		return 0, errors.New("expected 0 or more seconds, such as 2 or 0.005")
	}
	return seconds, nil
}

func (s *session) exitOnSymbol(name string) {
	if name == "" {
		return
	}
	if address, ok := s.machine.Symbol(name); ok {
		s.machine.OnReach(address, s.machine.Finish)
	} else {
		s.log.printf(trace.Warning, idSetUp, "--exitonsymbol has no effect: the program has no symbol '%s'", name)
	}
}

// finishAt ends the run at a simulated time. It uses a timer and not the instruction
// limit, because time also passes in wfi.
func (s *session) finishAt(seconds float64) {
	if cycles := math.Round(seconds * s.machine.NominalMIPS() * 1e6); cycles < math.MaxInt64 {
		s.machine.NewTimer(func() {
			s.timeUp = true
			s.machine.Finish()
		}).Set(uint64(cycles))
	}
}
