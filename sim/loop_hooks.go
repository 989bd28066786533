package sim

// This file tells the loop detector when Go code may have changed what the guest sees. A loop
// that calls such code is not known to be endless.

import (
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/attach/semihost"
)

// An owner says who added a hook or a timer, and so whether it could release a guest from a
// loop of traps.
type owner uint8

const (
	// The machine and its board have only effects that the detector knows.
	ownedByMachine owner = iota
	// The host's services are semihosting, the signature dump and the custom control
	// instruction.
	ownedByHost
	ownedByCaller
)

// mayAffectGuest reports whether an owner's hooks and timers may change what the guest sees,
// other than through the board's interrupts.
func (m *Machine) mayAffectGuest(o owner) bool {
	return o == ownedByHost || o == ownedByCaller && !m.ignoresHooks
}

// noteHookCall is called before a hook or a timer's function runs.
func (m *Machine) noteHookCall(o owner) {
	if m.mayAffectGuest(o) {
		m.noteOutsideEffect()
	}
}

// noteOutsideEffect gives up any iteration in progress, because Go code may have changed what
// the guest sees.
func (m *Machine) noteOutsideEffect() {
	if m.loops.iteration != nil {
		m.endIteration()
	}
}

// noteHostCall is called when a hook has handled a trap, with the value that a0 had before. A
// semihosting call that only prints lets the iteration go on.
func (m *Machine) noteHostCall(t hart.Trap, operation uint64) {
	if it := m.loops.iteration; it != nil && t.Cause == hart.Breakpoint && semihost.IsOutput(operation) {
		it.traps.hasOutput = true
		return
	}
	m.noteOutsideEffect()
}
