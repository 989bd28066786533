package sim

// This file decides what becomes of a trap.
//
// Translated code never raises an exception itself. It stops just before the instruction, and
// the engine gives that to the hart (interpret, in jit/run.go), whose Execute returns the
// outcome Trapped. The engine then calls events.Exception, as it also does when it cannot fetch
// an instruction. That calls handleException, which goes through these steps:
//
//  1. The OnTrap hooks, semihosting among them, may handle the exception. The guest
//     then goes on with its next instruction.
//  2. recordTrap (trap_record.go) notes the trap and the state of the hart.
//  3. If the guest is not to handle the trap, the run ends (trap_fatal.go).
//  4. If the guest is stuck in a loop of traps, the run ends (loop.go).
//  5. Otherwise takeTrap calls the hart's Take, which writes the trap CSRs and moves
//     the PC to the handler. The engine carries on from there.
//
// The handler's xRET is one more instruction for the hart (ReturnFrom, in hart/trap.go). This
// package is not told of it, but can later see from the hart's Returns that it has run.
//
// An interrupt starts in the run loop, where advance asks the hart for one between
// instructions. handleInterrupt then goes through steps 2 to 5.
//
// A step that ends the run calls halt (stop.go). That stores the Stop and makes the engine
// return to the loop in Run, which returns the Stop to its caller.

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/trace"
)

// handleException gives an exception at the PC to a hook or to the guest's handler, or ends
// the run. The instruction is nil if it could not be fetched. The result says whether the
// engine is to count the instruction as executed.
func (m *Machine) handleException(t hart.Trap, in *isa.Inst) (counts bool) {
	if in == nil {
		m.beginRecord(nil, false)
	}
	m.abandoned = false
	operation := m.cpu.R[isa.A0] // A semihosting call overwrites a0 with its result.
	for _, f := range m.trapHooks.all() {
		handled := (*f)(t)
		if m.abandoned {
			return false // The hook was cancelled, and the next Run repeats the instruction.
		}
		if handled {
			m.noteHostCall(t, operation)
			if in != nil {
				m.hart.Skip()
			}
			return true
		}
	}
	r := m.recordTrap(t, in)
	switch {
	case m.cannotFetchHandler(r):
		m.failWithoutHandler(r) // The run ends, but this last trap is still taken.
	case m.isFatal(r):
		m.endAtTrap(r)
		return false
	case m.loops.wants(r):
		ended := m.checkForLoop(r)
		if ended {
			return false
		}
	}
	if r.unwritten || t.Cause == hart.IllegalInstruction {
		m.warnOfTrap(r, in)
	}
	if recorder := &m.recorder; recorder.on {
		m.noteSomeCSRs(m.csrSets().frequent...)
		recorder.exception = t
		recorder.step.Exception = &recorder.exception
	}
	m.takeTrap(r)
	return true
}

// handleInterrupt enters the guest's handler for an interrupt, or ends the run.
func (m *Machine) handleInterrupt(t hart.Trap) {
	r := m.recordTrap(t, nil)
	if m.isFatal(r) {
		m.endAtTrap(r)
		return
	}
	if m.loops.wants(r) {
		ended := m.checkForLoop(r)
		if ended {
			return
		}
	}
	if m.recorder.on {
		m.noteCSRs()
		m.recorder.interrupt = &trace.Interrupt{Trap: t, PC: m.cpu.PC, Privilege: m.Privilege()}
	}
	m.takeTrap(r)
	for _, f := range m.interruptHooks.all() {
		(*f)()
	}
}

// takeTrap makes the hart enter the handler of a trap. Only the call of Take affects the guest.
// The rest adds the trap to the history (trap_history.go), in order to explain a later crash.
func (m *Machine) takeTrap(r *trapRecord) {
	h := &m.history
	site := h.siteOf(r.pc)
	isNew := !site.holds(r)
	// An error that is not within the handler of another error may need a backtrace later.
	if isNew && r.isError() && m.loops.enabled && (!h.nested || !h.enclosing(r).isError()) {
		m.saveStack(r)
	}
	m.hart.Take(r.Trap)
	target := m.Privilege() & csr.Machine // The mask avoids two bounds checks.
	r.target, r.vector, r.returnsBefore = target, m.vectorOf(target), m.hart.Returns(target)
	site.number = r.number
	if isNew || h.nested {
		h.noteCause(r, site, isNew)
	}
	h.latest ^= 1 // This makes r the record that h.last returns.
	// The timer will look for a handler that never returns.
	if d := &m.loops; d.needsSpinTimer && !r.IsEcall() {
		d.needsSpinTimer = false
		d.spin.SetCount(r.number + maxCauseDistance)
	}
}
