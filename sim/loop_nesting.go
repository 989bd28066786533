package sim

// This file ends a run whose handler pushes a frame and traps again, without end.
// No two laps of such a loop are alike, as sp falls.

import (
	"fmt"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

const (
	// defaultMaxNesting is how many frames handlers may push without ever returning.
	defaultMaxNesting = 1 << 18
	minFrame          = 16 // bytes, as the ABI aligns sp
)

// nesting follows the traps from within one mode's handler, while that never returns.
type nesting struct {
	returns uint64
	sp      [2]uint64 // at the last two, the earlier first
	depth   uint64
}

// maxNesting allows as many frames as fit in the memory limit, if that is given.
func (m *Machine) maxNesting() uint64 { return max(defaultMaxNesting, m.stack.givenLimit/minFrame) }

// followNesting is called for a trap that has come while a handler may be at work.
func (m *Machine) followNesting(r *trapRecord) {
	last := m.history.last()
	isFromHandler := last.target == r.mode && m.isOpen(last) || m.wasPassedDown(last)
	if !isFromHandler || !m.loops.watching {
		return
	}
	n, returns := &m.loops.nesting[r.mode], m.hart.Returns(r.mode)
	// A handler that swaps sp with a scratch register uses two stacks in turn, so sp is
	// compared with the last but one. The low 32 bits let it wrap, at either XLEN.
	change := int32(r.sp - n.sp[0])
	switch {
	case returns != n.returns || change > 0:
		n.depth = 0
	case change < 0:
		n.depth++
	}
	n.returns, n.sp = returns, [2]uint64{n.sp[1], r.sp}
	if n.depth >= m.maxNesting() {
		m.loops.restUntil = 0
	}
}

// endsNesting reports whether it has ended the run, as traps have nested too deeply.
func (m *Machine) endsNesting(r *trapRecord) bool {
	n := &m.loops.nesting[r.mode]
	if n.depth < m.maxNesting() {
		return false
	}
	m.endStuck(m.causeOf(r), r, fmt.Sprintf("the stack overflowed, as %s traps have nested without one return", plain.Count(n.depth)))
	n.depth = 0
	return true
}
