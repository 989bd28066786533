package sim

import (
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/attach/semihost"
)

// An owner is who added a hook or a timer. It decides whether that can be what a
// guest in a loop of traps is waiting for.
type owner uint8

const (
	ownedByMachine owner = iota // the machine or its board, whose effects are known
	ownedByHost                 // semihosting or the signature
	ownedByCaller
)

// mayAct reports whether an owner's hooks and timers may change what the guest sees, other
// than by the board's interrupts.
func (m *Machine) mayAct(o owner) bool {
	return o == ownedByHost || o == ownedByCaller && !m.ignoresHooks
}

func (m *Machine) noteHookCall(o owner) {
	if m.mayAct(o) {
		m.noteOutsideEffect()
	}
}

// noteOutsideEffect gives up any lap, because Go code may have changed what the guest sees.
func (m *Machine) noteOutsideEffect() {
	if m.loops.lap != nil {
		m.endLap()
	}
}

// noteHostCall is called when a hook has handled a trap, with a0 as it was before.
func (m *Machine) noteHostCall(t hart.Trap, operation uint64) {
	if l := m.loops.lap; l != nil && t.Cause == hart.Breakpoint && semihost.IsOutput(operation) {
		l.traps.hasOutput = true
		return
	}
	m.noteOutsideEffect()
}
