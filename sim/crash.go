package sim

import (
	"errors"
	"slices"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/trace"
)

// Crash is the first cause of a run's end, and where a backtrace of it starts.
type Crash struct {
	Cause string // in words, with any setting that would have avoided it

	// The registers just before it: the PC, x1, x2, x5 and x8.
	PC, RA, SP, T0, FP uint64
	// Stack is a copy of the memory from SP up, as it was then. It may be
	// empty, and only matters if a handler has run since.
	Stack []byte
}

// Crash returns the first cause of a Fault or of a store past the memory limit.
// After any other stop, it returns the exception whose handler is still running,
// as when that prints the registers and exits. An environment call is no crash.
func (m *Machine) Crash() (c Crash, ok bool) {
	h := &m.history
	if h.crash != nil {
		return *h.crash, true
	}
	last := h.last()
	if !m.isStillHandling(last) || m.cpu.Executed+1-last.count >= horizon {
		return Crash{}, false
	}
	first := h.enclosing(last)
	if !first.isError() {
		first = last
	}
	if !first.isError() {
		return Crash{}, false
	}
	return *m.crashAt(first, m.describeChain(first, last)+asAdvice(m.adviseOn(first, last))), true
}

func (m *Machine) crashAt(r *trapRecord, cause string) *Crash {
	c := &Crash{Cause: cause, PC: r.pc, RA: m.address(r.ra), SP: m.address(r.sp), T0: m.address(r.t0), FP: m.address(r.fp)}
	if saved := &m.history.stack; saved.count == r.count {
		c.Stack = slices.Clone(saved.bytes)
	}
	return c
}

// savedStack is the stack at a recent exception. Handlers that never mean to
// return, as picolibc's, start again at the top of it and overwrite the callers.
type savedStack struct {
	count  uint64 // of the trapRecord
	bytes  []byte
	copies uint64 // made so far
}

// saveStack makes few enough copies that a guest which traps often does not feel them.
func (m *Machine) saveStack(r *trapRecord) {
	const maxBytes, freeCopies, instructionsPerCopy = 64 << 10, 64, 1 << 17
	s := &m.history.stack
	if s.copies >= freeCopies+r.count/instructionsPerCopy {
		return
	}
	s.count, s.bytes = r.count, s.bytes[:0]
	s.copies++
	for va := m.address(r.sp); len(s.bytes) < maxBytes; {
		size := int(state.PageSize - va%state.PageSize)
		s.bytes = append(s.bytes, make([]byte, size)...)
		// What is not RAM stays zero. After an overflow, that is where sp points.
		if pa, mapped := m.hart.MMU().Probe(va); mapped && m.mem.IsRAM(pa, uint64(size)) {
			_ = m.mem.Read(pa, s.bytes[len(s.bytes)-size:]) // it fails only outside RAM
		}
		va += uint64(size)
	}
}

// rootTable returns satp as far as it applies to a mode.
func rootTable(mode csr.Privilege, satp uint64) uint64 {
	if mode == csr.Machine {
		return 0
	}
	return satp
}

// address undoes the sign extension of an RV32 register.
func (m *Machine) address(register uint64) uint64 { return register & (^uint64(0) >> (64 - m.XLEN())) }

// crash ends the run with a Fault at t. The log has the ending, which Stop.Err lacks.
func (m *Machine) crash(t hart.Trap, first *trapRecord, text, ending, advice string) {
	m.log(trace.Error, "TRAP", "%s%s%s", text, ending, asAdvice(advice))
	text += asAdvice(advice)
	m.history.crash = m.crashAt(first, text)
	m.halt(Stop{Reason: Fault, Trap: t, Err: errors.New(text)})
}
