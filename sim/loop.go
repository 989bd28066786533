package sim

// This file ends a run that is caught in a loop of traps.
//
// At each trap the registers are compared with those at an earlier one, which is
// cheap. If they are equal, the next lap of the loop is stepped through, to prove
// that nothing else changes and that nothing can break the loop. All of it goes by
// counts of traps and instructions, so the run ends at the same point on every engine.

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
)

const (
	maxLapTraps        = 1 << 12
	maxLapInstructions = 1 << 22
	// restAfterProgress is how many instructions go unwatched when no lap has been found.
	restAfterProgress = 1 << 20
	// maxShortLap bounds the laps whose length is not known beforehand: a handler
	// that spins, and a timer's handler.
	maxShortLap = 1 << 10

	machineTimer = 7 // the interrupt's number
)

type loops struct {
	watching bool

	// The earlier state moves on after ever more traps, as in Brent's algorithm.
	earlier         snapshot
	traps, interval int

	lap        *lap // nil unless one is being stepped through
	failedLaps int
	restUntil  uint64 // an instruction count; 0 during a lap

	nesting        [csr.Machine + 1]nesting
	spin           *Timer // looks at a handler that has had time to return
	needsSpinTimer bool
}

// A snapshot is all of a hart's state that does not follow the clock.
type snapshot struct {
	count           uint64 // as in a trapRecord
	pc, reservation uint64
	registers       [isa.NumRegs]uint64
	csrs            state.CSRs
}

func (s *snapshot) take(c *state.CPU) {
	s.count, s.pc, s.reservation = c.Executed+1, c.PC, c.Reservation
	s.registers, s.csrs = [isa.NumRegs]uint64(c.R[:]), timeless(c.CSRs)
}

func (s *snapshot) matches(c *state.CPU) bool {
	return s.pc == c.PC && s.registers == *(*[isa.NumRegs]uint64)(c.R[:]) && s.reservation == c.Reservation && s.csrs == timeless(c.CSRs)
}

// timeless drops the counters and the interrupt lines, which a lap follows by itself.
func timeless(csrs state.CSRs) state.CSRs {
	csrs.Cycle.Offset, csrs.Instret.Offset, csrs.Lines = 0, 0, 0
	return csrs
}

func (m *Machine) watchForLoops() {
	m.loops = loops{watching: true, needsSpinTimer: true, spin: m.NewTimer(m.lookForSpin)}
}

// wants reports whether endsLoop has to see a trap. Most come while it rests.
func (l *loops) wants(r *trapRecord) bool {
	return (r.count >= l.restUntil || r.Interrupt) && l.watching
}

// endsLoop is called before a trap is taken, and reports whether it has ended the run.
func (m *Machine) endsLoop(r *trapRecord) bool {
	l := &m.loops
	switch {
	case m.endsNesting(r):
		return true
	case l.lap != nil:
		return m.lapEndsAt(r)
	case m.interruptsDeadHandler(r):
		m.beginLap(tickLap, maxShortLap, m.history.last())
	case r.count < l.restUntil:
	case l.earlier.count != 0 && l.earlier.matches(m.cpu) && r.count-l.earlier.count <= maxLapInstructions:
		m.beginLap(trapLap, r.count-l.earlier.count, r)
	case l.traps >= maxLapTraps:
		l.restUntil, l.earlier.count, l.traps, l.interval = r.count+restAfterProgress, 0, 0, 0
	case l.traps >= l.interval:
		l.earlier.take(m.cpu)
		l.traps, l.interval = 0, min(2*l.interval+1, maxLapTraps)
	default:
		l.traps++
	}
	return false
}

// interruptsDeadHandler reports whether r is the timer, interrupting a lower mode
// whose handler traps at its first instruction. The ticks would keep such a kernel
// going for ever, although their handler may do no more than set the next.
func (m *Machine) interruptsDeadHandler(r *trapRecord) bool {
	last := m.history.last()
	return r.Interrupt && r.Cause == machineTimer && m.board != nil &&
		!last.Interrupt && last.count+1 == r.count && last.pc == r.pc && last.vector == r.pc && last.mode == r.mode
}

// lookForSpin steps through a handler that has not returned, since the usual
// default handler is a jump to itself.
func (m *Machine) lookForSpin() {
	l, handled := &m.loops, m.handledTrap()
	switch {
	case handled == nil || handled.IsEcall():
		l.needsSpinTimer = true
	case m.cpu.Executed < handled.count+horizon:
		l.spin.SetCount(handled.count + horizon)
	default:
		l.needsSpinTimer = true
		if l.lap == nil {
			m.beginLap(spinLap, maxShortLap, handled)
		}
	}
}

// rest puts off the next lap, so that stepping takes an ever smaller share of a
// guest that makes progress where the registers do not show it.
func (l *loops) rest(now, stepped uint64) {
	const fixedCost, firstShift, lastShift = 64, 2, 14 // the cost is in instructions stepped
	l.restUntil = now + (stepped+fixedCost)<<min(firstShift+l.failedLaps, lastShift)
	l.failedLaps++
	l.earlier.count, l.traps, l.interval = 0, 0, 0
}

// endStuck ends the run at trap r, of which first is the first cause.
func (m *Machine) endStuck(first, r *trapRecord, why string) {
	m.crash(r.Trap, first, m.describeChain(first, r)+"; "+why, "", m.adviseOn(first, r))
}
