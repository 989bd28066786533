package sim

import (
	"errors"
	"slices"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
	"github.com/rvsim-project/rvsim/trace"
)

func (m *Machine) crashAt(r *trapRecord, cause string) *diagnose.Crash {
	c := &diagnose.Crash{Cause: cause, Registers: diagnose.Registers{
		PC: r.pc, RA: m.address(r.ra), SP: m.address(r.sp), T0: m.address(r.t0), FP: m.address(r.fp),
	}}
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
		// What cannot be read stays zero. After an overflow, that is where sp points.
		m.Peek(va, s.bytes[len(s.bytes)-size:])
		va += uint64(size)
	}
}

// crash ends the run with a Fault at t. The log has the ending, which Stop.Err lacks.
func (m *Machine) crash(t hart.Trap, first *trapRecord, text, ending, advice string) {
	m.log(trace.Error, "TRAP", "%s%s%s", text, ending, asAdvice(advice))
	text += asAdvice(advice)
	m.history.crash = m.crashAt(first, text)
	m.halt(Stop{Reason: Fault, Trap: t, Err: errors.New(text)})
}
