package gdb

import (
	"fmt"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/sim"
)

// signal is a signal in GDB's numbering, which is the same on every host.
type signal uint8

const (
	sigInt  signal = 2
	sigIll  signal = 4
	sigTrap signal = 5
	sigAbrt signal = 6
	sigEmt  signal = 7
	sigKill signal = 9
	sigBus  signal = 10
	sigSegv signal = 11
	sigSys  signal = 12
	sigStop signal = 17
)

// halt is why the hart has stopped.
type halt struct {
	signal signal
	// reason is a field for the stop reply, such as "swbreak:;". It may be empty.
	reason string
	// text is shown on the debugger's console.
	text string
}

func terminated(sig signal) string { return fmt.Sprintf("X%02x", sig) }

// stopReply returns the packet that reports the last halt. It includes the PC, which
// saves GDB a request on each step.
func (s *Server) stopReply() string {
	return fmt.Sprintf("T%02x%sthread:%s;%x:%s;", s.halted.signal, s.halted.reason, threadID, pcNumber, encodeValue(s.m.PC(), s.m.XLEN()))
}

// explain describes a stop that would have ended a plain run.
func (s *Server) explain(stop sim.Stop) halt {
	switch stop.Reason {
	case sim.Asleep:
		return halt{signal: sigStop, text: "The hart waits for an interrupt that cannot come.\n"}
	case sim.Failed:
		return halt{signal: sigAbrt, text: fmt.Sprintln(stop.Err)}
	}
	h := halt{signal: signalFor(stop.Trap), text: fmt.Sprintln(stop.Err)}
	if first, pc, found := s.unhandledTrap(); found {
		h.signal = signalFor(first)
		h.text += fmt.Sprintf("This is the trap vector; mcause and mepc show %s at pc %#x.\n", first, pc)
	}
	return h
}

// unhandledTrap finds the earlier trap that brought the hart to a vector with no
// handler. That is how an illegal instruction ends a run in the flag form.
func (s *Server) unhandledTrap() (t hart.Trap, pc uint64, found bool) {
	const mtvecMode = 3
	vector, _ := s.m.CSR(csr.Mtvec)
	cause, _ := s.m.CSR(csr.Mcause)
	pc, _ = s.m.CSR(csr.Mepc)
	t = hart.Trap{Cause: hart.Cause(cause), Interrupt: cause>>(s.m.XLEN()-1) != 0}
	return t, pc, s.m.PC() == vector&^mtvecMode && s.m.Privilege() == csr.Machine && cause|pc != 0
}

func signalFor(t hart.Trap) signal {
	switch {
	case t.Interrupt:
		return sigEmt
	case t.IsEcall():
		return sigSys
	}
	switch t.Cause {
	case hart.IllegalInstruction:
		return sigIll
	case hart.Breakpoint:
		return sigTrap
	case hart.InstructionMisaligned, hart.LoadMisaligned, hart.StoreMisaligned:
		return sigBus
	}
	return sigSegv
}
