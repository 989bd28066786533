package sim

// This file ends a run at a crash, and keeps what a backtrace needs.

import (
	"errors"
	"slices"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
	"github.com/rvsim-project/rvsim/trace"
)

// crashAt returns a crash whose backtrace starts at the trap r.
func (m *Machine) crashAt(r *trapRecord, cause string) *diagnose.Crash {
	c := &diagnose.Crash{Cause: cause, Registers: diagnose.Registers{
		PC: r.pc, RA: m.address(r.ra), SP: m.address(r.sp), T0: m.address(r.t0), FP: m.address(r.fp),
	}}
	if saved := &m.history.stack; saved.number == r.number {
		c.Stack = slices.Clone(saved.bytes)
	}
	return c
}

// savedStack is a copy of the stack at a recent exception. Handlers that never mean to return,
// such as picolibc's, reset sp to the top of the stack and so overwrite the frames that a
// backtrace needs.
type savedStack struct {
	// number is that of the exception's trapRecord.
	number uint64
	bytes  []byte
	// copies counts the copies made so far.
	copies uint64
}

// saveStack copies the stack at an exception. It limits the rate of copies, so that a guest
// which traps often is not slowed down.
func (m *Machine) saveStack(r *trapRecord) {
	const maxBytes, initialCopies, instructionsPerCopy = 64 << 10, 64, 1 << 17
	s := &m.history.stack
	if s.copies >= initialCopies+r.number/instructionsPerCopy {
		return
	}
	s.number, s.bytes = r.number, s.bytes[:0]
	s.copies++
	for va := m.address(r.sp); len(s.bytes) < maxBytes; {
		size := int(state.PageSize - va%state.PageSize)
		s.bytes = append(s.bytes, make([]byte, size)...)
		// Memory that cannot be read stays zero in the copy. After an overflow, sp points
		// into such memory, and the callers' frames lie above it.
		m.Peek(va, s.bytes[len(s.bytes)-size:])
		va += uint64(size)
	}
}

// endWithCrash ends the run with a Fault at t, whose first cause is first. It logs the text,
// the ending and the advice. Stop.Err has only the text and the advice.
func (m *Machine) endWithCrash(t hart.Trap, first *trapRecord, text, ending, advice string) {
	m.log(trace.Error, "TRAP", "%s%s%s", text, ending, asAdvice(advice))
	text += asAdvice(advice)
	m.history.crash = m.crashAt(first, text)
	m.halt(Stop{Reason: Fault, Trap: t, Err: errors.New(text)})
}
