package sim

// This file ends a run whose handler pushes a frame and traps again, without end. Comparing
// registers cannot find such a loop, because sp is lower each time.

import (
	"fmt"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

const (
	// defaultMaxNesting is how many frames handlers may push without ever returning.
	defaultMaxNesting = 1 << 18
	// minFrame is the smallest frame in bytes, since the ABI aligns sp to that.
	minFrame = 16
)

// nesting follows the traps that come from within one mode's handler, for as long as that
// handler does not return.
type nesting struct {
	// returns is the mode's count of xRET instructions at the last such trap.
	returns uint64
	// sp holds the stack pointer at the last two such traps, the earlier one first.
	sp [2]uint64
	// depth counts the traps at which sp had fallen.
	depth uint64
}

// maxNesting returns the depth that ends the run. If the caller has given a memory limit, it
// allows at least as many frames as fit in that.
func (m *Machine) maxNesting() uint64 { return max(defaultMaxNesting, m.stack.givenLimit/minFrame) }

// followNesting updates the depth at a trap that may have come from within a handler.
func (m *Machine) followNesting(r *trapRecord) {
	last := m.history.last()
	isFromHandler := last.target == r.mode && m.awaitsReturn(last) || m.wasRedirected(last)
	if !isFromHandler || !m.loops.enabled {
		return
	}
	n, returns := &m.loops.nesting[r.mode], m.hart.Returns(r.mode)
	// A handler that swaps sp with a scratch register uses two stacks in turn, so sp is
	// compared with its value two traps ago. Using only the low 32 bits of the
	// difference lets sp wrap around at either XLEN.
	change := int32(r.sp - n.sp[0])
	switch {
	case returns != n.returns || change > 0:
		n.depth = 0
	case change < 0:
		n.depth++
	}
	n.returns, n.sp = returns, [2]uint64{n.sp[1], r.sp}
	if n.depth >= m.maxNesting() {
		m.loops.resumeAt = 0 // This makes checkForLoop see the trap.
	}
}

// endNested ends the run because traps have nested too deeply.
func (m *Machine) endNested(r *trapRecord) {
	n := &m.loops.nesting[r.mode]
	m.endStuck(m.causeOf(r), r, fmt.Sprintf("the stack overflowed, as %s traps have nested without one return", plain.Count(n.depth)))
	n.depth = 0
}
