package sim

// This file detects that the guest is stuck in a loop of traps, and ends the run.
//
// Detection has two stages. The first is cheap: at a trap, the registers are compared with a
// checkpoint from an earlier trap. If they are equal, the second stage steps through one more
// iteration of the loop (loop_iteration.go), to prove that nothing else changes and that
// nothing can break the loop. After each such attempt the detector backs off.
//
// Two kinds of loop need other means. A timer finds a handler that spins without trapping
// (checkForSpin). A falling sp reveals a handler that recurses (loop_nesting.go).
//
// Every decision depends only on counts of traps and instructions, so the run ends at the same
// point on every engine.

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
)

const (
	// These two bound one iteration of a loop that can be detected.
	maxIterationTraps        = 1 << 12
	maxIterationInstructions = 1 << 22
	// If maxIterationTraps traps pass without a match, the detector backs off for this many
	// instructions.
	backoffAfterProgress = 1 << 20
	// maxShortIteration bounds the instructions in an iteration of a spinLoop or a tickLoop,
	// whose length is not known beforehand.
	maxShortIteration = 1 << 10
)

// loopDetector is the state of the search for a loop of traps.
type loopDetector struct {
	enabled bool

	// checkpoint is the state at an earlier trap. It is replaced after interval further traps,
	// and the interval doubles each time, as in Brent's cycle detection.
	checkpoint snapshot
	// traps counts the traps since the checkpoint.
	traps, interval int

	// iteration is nil unless the detector is stepping through one.
	iteration *iteration
	// backoffs counts the iterations that have been stepped through.
	backoffs int
	// resumeAt is the instruction number until which exceptions are ignored. It is 0 during an
	// iteration.
	resumeAt uint64

	nesting [csr.Machine + 1]nesting
	// spin calls checkForSpin once a handler has had time to return.
	spin *Timer
	// needsSpinTimer is set while spin is stopped, so that takeTrap sets it again.
	needsSpinTimer bool
}

// A snapshot is all of a hart's state that does not follow the clock.
type snapshot struct {
	// number is the number of the next instruction. It is 0 in an empty snapshot.
	number          uint64
	pc, reservation uint64
	registers       [isa.NumRegs]uint64
	csrs            state.CSRs
}

func (s *snapshot) take(c *state.CPU) {
	s.number, s.pc, s.reservation = c.Executed+1, c.PC, c.Reservation
	s.registers, s.csrs = [isa.NumRegs]uint64(c.R[:]), withoutClocks(c.CSRs)
}

func (s *snapshot) matches(c *state.CPU) bool {
	return s.pc == c.PC && s.registers == *(*[isa.NumRegs]uint64)(c.R[:]) && s.reservation == c.Reservation && s.csrs == withoutClocks(c.CSRs)
}

// withoutClocks clears the counters and the interrupt lines, which an iteration follows
// separately.
func withoutClocks(csrs state.CSRs) state.CSRs {
	csrs.Cycle.Offset, csrs.Instret.Offset, csrs.Lines = 0, 0, 0
	return csrs
}

func (m *Machine) enableLoopDetector() {
	m.loops = loopDetector{enabled: true, needsSpinTimer: true, spin: m.NewTimer(m.checkForSpin)}
}

// wants reports whether checkForLoop has to see a trap. Most traps come while the detector is
// backing off, and so cost only this test.
func (d *loopDetector) wants(r *trapRecord) bool {
	return (r.number >= d.resumeAt || r.Interrupt) && d.enabled
}

// checkForLoop shows the detector a trap that is about to be taken, and ends the run if the
// guest is stuck.
func (m *Machine) checkForLoop(r *trapRecord) (ended bool) {
	d := &m.loops
	switch {
	case d.nesting[r.mode].depth >= m.maxNesting():
		m.endNested(r)
		return true
	case d.iteration != nil:
		return m.checkIterationAt(r)
	case m.interruptsFaultingHandler(r):
		m.beginIteration(tickLoop, maxShortIteration, m.history.last())
	case r.number < d.resumeAt:
		// The detector is backing off.
	case d.checkpoint.number != 0 && d.checkpoint.matches(m.cpu) && r.number-d.checkpoint.number <= maxIterationInstructions:
		m.beginIteration(trapLoop, r.number-d.checkpoint.number, r)
	case d.traps >= maxIterationTraps:
		d.resumeAt, d.checkpoint.number, d.traps, d.interval = r.number+backoffAfterProgress, 0, 0, 0
	case d.traps >= d.interval:
		d.checkpoint.take(m.cpu)
		d.traps, d.interval = 0, min(2*d.interval+1, maxIterationTraps)
	default:
		d.traps++
	}
	return false
}

// interruptsFaultingHandler reports whether r is a timer interrupt of a lower mode whose
// handler traps at its own first instruction. The ticks would keep such a kernel going for
// ever, although their handler may do no more than set the next tick.
func (m *Machine) interruptsFaultingHandler(r *trapRecord) bool {
	last := m.history.last()
	return r.Interrupt && uint64(1)<<r.Cause == state.MTIP && m.board != nil &&
		!last.Interrupt && last.number+1 == r.number && last.pc == r.pc && last.vector == r.pc && last.mode == r.mode
}

// checkForSpin starts to step through a handler that has not returned for a long time, since
// the usual default handler is a jump to itself.
func (m *Machine) checkForSpin() {
	d, handled := &m.loops, m.handledTrap()
	switch {
	case handled == nil || handled.IsEcall():
		d.needsSpinTimer = true
	case m.cpu.Executed < handled.number+maxCauseDistance:
		d.spin.SetCount(handled.number + maxCauseDistance)
	default:
		d.needsSpinTimer = true
		if d.iteration == nil {
			m.beginIteration(spinLoop, maxShortIteration, handled)
		}
	}
}

// backOff postpones the next iteration, exponentially. So stepping takes an ever smaller share
// of the time of a guest whose progress does not show in its registers.
func (d *loopDetector) backOff(now, stepped uint64) {
	// Starting an iteration costs as much as stepping fixedCost instructions.
	const fixedCost, firstShift, lastShift = 64, 2, 14
	d.resumeAt = now + (stepped+fixedCost)<<min(firstShift+d.backoffs, lastShift)
	d.backoffs++
	d.checkpoint.number, d.traps, d.interval = 0, 0, 0
}

// endStuck ends the run at trap r, whose first cause is first. The text why says how the guest
// is stuck.
func (m *Machine) endStuck(first, r *trapRecord, why string) {
	m.endWithCrash(r.Trap, first, m.describeChain(first, r)+"; "+why, "", m.adviseOn(first, r))
}
