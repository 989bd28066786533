package sim

// This file steps through one iteration of a suspected loop. The loop is endless if the
// iteration leaves the registers and memory as they were, depends on no input or clock, and
// cannot be interrupted. The iteration is given up as soon as one of these is in doubt.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
	"github.com/rvsim-project/rvsim/trace"
)

// A loopKind says where an iteration starts and ends.
type loopKind uint8

const (
	// An iteration of a trapLoop goes from a trap to the same trap.
	trapLoop loopKind = iota
	// An iteration of a spinLoop stays within a handler, and has no trap.
	spinLoop
	// An iteration of a tickLoop goes from a timer interrupt back to the trap that it
	// interrupted.
	tickLoop
)

// An iteration is one pass through a suspected loop, with what it has shown so far.
type iteration struct {
	kind  loopKind
	start snapshot
	// lines holds the levels of the interrupt lines at the start.
	lines uint64
	// limit is the most instructions that the iteration may have.
	limit uint64
	// first is the earliest first cause of any trap in the iteration.
	first trapRecord
	// trap is the trap at which the iteration starts, or whose handler spins.
	trap  trapRecord
	traps trapOutcomes
	// tainted holds the registers whose values came from a clock or from the UART's status,
	// and so may differ in the next iteration.
	tainted registerSet
	// uartStatus holds those tainted registers in which only the UART's input bits can differ.
	uartStatus registerSet
	writes     writeLog
	unhook     func()
}

// beginIteration starts to step. Until endIteration, followStep sees every instruction and
// checkIterationAt every trap.
func (m *Machine) beginIteration(kind loopKind, limit uint64, r *trapRecord) {
	it := &iteration{kind: kind, lines: m.cpu.Lines, limit: limit, first: *m.causeOf(r), trap: *r, traps: newTrapOutcomes()}
	it.traps.noteTrap(r)
	it.start.take(m.cpu)
	// The instruction that is now trapping has a record only if it was being traced.
	// It is always skipped, so that tracing does not change the outcome.
	lastSkipped := m.cpu.Executed
	if kind == trapLoop && !r.Interrupt {
		lastSkipped++
	}
	m.loops.iteration, m.loops.resumeAt = it, 0
	it.writes.before = map[uint64]byte{}
	diagnose.StoreHooksOf(m.mem).Each = it.writes.note
	it.unhook = m.OnStep(func(s *trace.Step) {
		if s.Number > lastSkipped && m.loops.iteration == it {
			m.followStep(it, s)
		}
	})
}

// endIteration returns to full speed, and makes the detector back off.
func (m *Machine) endIteration() {
	it := m.loops.iteration
	m.loops.iteration = nil
	m.loops.backOff(m.cpu.Executed, m.cpu.Executed+1-it.start.number)
	it.unhook()
	diagnose.StoreHooksOf(m.mem).Each = nil
}

// checkIterationAt is called before each trap during an iteration. If the trap completes the
// iteration and the guest is stuck, it ends the run.
func (m *Machine) checkIterationAt(r *trapRecord) (ended bool) {
	it := m.loops.iteration
	switch {
	case it.kind == spinLoop, it.kind == tickLoop && r.Interrupt:
		m.endIteration()
		return false
	case r.number == it.start.number || !it.start.matches(m.cpu):
		it.first = *earliest(&it.first, m.causeOf(r))
		it.traps.noteTrap(r)
		return false
	}
	// The hart is back in the state in which the iteration started.
	m.endIteration()
	switch {
	case !m.isEndless(it) || !it.traps.areStuck():
		return false
	case r.Interrupt:
		m.endStuck(&it.first, r, "the interrupt is never cleared, so the program can make no progress")
	default:
		m.endStuck(&it.first, r, "this repeats with nothing changed, so the program can make no progress")
	}
	return true
}

// isEndless reports whether an iteration that has come back to its starting state is sure to
// repeat for ever.
func (m *Machine) isEndless(it *iteration) bool {
	timerMayHelp := slices.ContainsFunc(m.timers, func(t *Timer) bool { return m.mayAffectGuest(t.owner) })
	return it.writes.showsNoChange(m.mem) && it.tainted == 0 && !timerMayHelp && !m.mayBeInterrupted(it)
}

// followStep is called after each instruction of an iteration.
func (m *Machine) followStep(it *iteration, s *trace.Step) {
	it.traps.noteStep(s)
	if s.Number+1-it.start.number > it.limit {
		m.endIteration()
		return
	}
	repeatable := m.propagateTaint(it, s)
	switch {
	case !repeatable, m.mayBeInterrupted(it):
		m.endIteration()
	case it.kind == spinLoop && it.start.matches(m.cpu):
		m.endSpin(it)
	}
}

// endSpin completes an iteration of a spinLoop, and ends the run if the handler spins for ever
// without printing.
func (m *Machine) endSpin(it *iteration) {
	m.endIteration()
	if m.isEndless(it) && !it.traps.hasOutput {
		m.endStuck(&it.first, &it.trap, "its handler spins at "+m.describePC(m.cpu.PC)+", so the program can make no progress")
	}
}

// risingLines returns the interrupt lines that the board may yet raise. In a tickLoop it
// leaves out the timer, because the iteration itself shows what that interrupt does.
func (m *Machine) risingLines(it *iteration) uint64 {
	if m.board == nil {
		return 0
	}
	lines := m.board.MayRaise() &^ m.cpu.Lines
	if it.kind == tickLoop {
		lines &^= state.MTIP
	}
	return lines
}

// mayBeInterrupted reports whether an interrupt line has changed during the iteration, or
// whether an interrupt that may yet come would be taken at this point.
func (m *Machine) mayBeInterrupted(it *iteration) bool {
	c, rising := m.cpu, m.risingLines(it)
	if c.Lines != it.lines && it.kind != tickLoop {
		return true
	}
	// Raise the lines for a moment, to ask the hart what it would do.
	c.Lines |= rising
	t, taken := m.hart.Interrupt()
	c.Lines &^= rising
	return taken && rising>>t.Cause&1 != 0
}
