package main

import (
	"fmt"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/attach/backtrace"
	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// idNullStore is the ID of the machine's warning about a store through a null
// pointer.
const idNullStore = "NULL_STORE"

// crashGroup has no flags. It adds a backtrace to the warning about a null store,
// and sets up the detection of trap loops.
func crashGroup(s *session) group {
	return group{
		name: "log",
		configure: func() error {
			log := s.config.Log
			s.config.Log = func(m trace.Message) {
				log(m)
				if m.ID == idNullStore && (!s.log.noWarnings || s.log.werror) {
					s.printBacktrace(s.machine, s.registers())
				}
			}
			return nil
		},
		attach: func() error {
			// Traces, profiles, limits and GDB must not change where a loop of traps ends.
			diagnose.MachineOf(s.machine).IgnoreHooks()
			return nil
		},
	}
}

// explainEnd says why a run has ended, under `rvsim run` and on the board. Its lines
// follow the machine's own messages about the stop.
func (s *session) explainEnd(stop sim.Stop) {
	if s.form != runForm && s.config.Board == nil {
		return
	}
	if stop.Reason == sim.Limit {
		s.reportLimit()
	}
	crash, ok := diagnose.MachineOf(s.machine).Crash()
	switch {
	case !ok:
		return
	case stop.Reason == sim.Exited && stop.ExitCode != 0:
		s.log.printf(trace.Error, "TRAP", "the program's handler exited after %s", crash.Cause)
	case stop.Reason == sim.Asleep:
		s.log.printf(trace.Error, "TRAP", "the program's handler stopped after %s", crash.Cause)
	case stop.Reason != sim.Fault && stop.Reason != sim.Failed:
		return
	}
	s.printBacktrace(crashedMachine{s.machine, crash}, crash.Registers)
}

// crashedMachine shows the stack as it was before any handler ran.
type crashedMachine struct {
	*sim.Machine
	crash diagnose.Crash
}

func (m crashedMachine) ReadMemory(va uint64, p []byte) error {
	stack, offset := m.crash.Stack, va-m.crash.Registers.SP
	if offset >= uint64(len(stack)) || len(stack[offset:]) < len(p) {
		return m.Machine.ReadMemory(va, p)
	}
	copy(p, stack[offset:])
	return nil
}

// reportLimit says which limit ended the run. The message is not a warning, because
// --werror would turn a warning into a failure.
func (s *session) reportLimit() {
	if s.form != runForm {
		return // The flag form prints the statistics instead.
	}
	m, flag := s.machine, "--finishafter"
	if s.timeUp {
		flag = "--finishtime"
	}
	where := fmt.Sprintf("pc %#x", m.PC())
	if name, _, ok := m.SymbolAt(m.PC()); ok {
		where += " (" + name + ")"
	}
	s.log.printf(trace.Info, "CLI_LIMIT", "The run reached the limit of %s after %s, at %s; the program had not finished",
		flag, plain.Plural(m.Instructions(), "instruction"), where)
}

func (s *session) registers() backtrace.Registers {
	x := func(r isa.Reg) uint64 { return s.machine.X(int(r)) }
	return backtrace.Registers{PC: s.machine.PC(), RA: x(isa.RA), SP: x(isa.SP), T0: x(isa.T0), FP: x(isa.FP)}
}

// printBacktrace prints the call stack from the given registers. In a plain run,
// nothing else reads the programs' debug information.
func (s *session) printBacktrace(m backtrace.Machine, start backtrace.Registers) {
	var programs []*backtrace.Program
	for _, p := range s.programs {
		file, err := p.file, error(nil)
		if file == nil {
			file, err = elfload.Open(p.path)
		}
		// A file that has become unreadable since it was loaded is left out.
		if err == nil {
			programs = append(programs, backtrace.NewProgram(p.path, file))
		}
	}
	for _, line := range backtrace.Lines(m, programs, start) {
		s.log.write(trace.Message{Bare: true, Text: "    " + line})
	}
}
