package sim

// This file steps through one lap of a suspected loop. The loop is endless if the
// lap leaves registers and memory as they were, takes nothing from outside or from
// a clock, and cannot be interrupted.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/state/diagnose"
	"github.com/rvsim-project/rvsim/trace"
)

type lapKind uint8

const (
	trapLap lapKind = iota // from a trap to the same trap
	spinLap                // within a handler, without any trap
	tickLap                // from a timer interrupt back to the trap that it interrupted
)

type lap struct {
	kind    lapKind
	start   snapshot
	lines   uint64     // the interrupt lines at the start
	limit   uint64     // on the instructions in it
	first   trapRecord // the earliest cause of its traps
	trap    trapRecord // at which it starts, or whose handler spins
	traps   lapTraps
	timed   registerSet
	status  registerSet // those timed registers in which only the UART's input bits are
	journal journal
	unhook  func()
}

func (m *Machine) beginLap(kind lapKind, limit uint64, r *trapRecord) {
	l := &lap{kind: kind, lines: m.cpu.Lines, limit: limit, first: *m.causeOf(r), trap: *r, traps: newLapTraps()}
	l.traps.noteTrap(r)
	l.start.take(m.cpu)
	// The instruction that is trapping has a record only if it was being traced.
	unseen := m.cpu.Executed
	if kind == trapLap && !r.Interrupt {
		unseen++
	}
	m.loops.lap, m.loops.restUntil = l, 0
	l.journal.before = map[uint64]byte{}
	diagnose.StoreHooksOf(m.mem).Each = l.journal.note
	l.unhook = m.OnStep(func(s *trace.Step) {
		if s.Number > unseen && m.loops.lap == l {
			m.followStep(l, s)
		}
	})
}

func (m *Machine) endLap() {
	l := m.loops.lap
	m.loops.lap = nil
	m.loops.rest(m.cpu.Executed, m.cpu.Executed+1-l.start.count)
	l.unhook()
	diagnose.StoreHooksOf(m.mem).Each = nil
}

// lapEndsAt is called before each trap in a lap, and reports whether it has ended the run.
func (m *Machine) lapEndsAt(r *trapRecord) bool {
	l := m.loops.lap
	switch {
	case l.kind == spinLap, l.kind == tickLap && r.Interrupt:
		m.endLap()
		return false
	case r.count == l.start.count || !l.start.matches(m.cpu):
		l.first = *earliest(&l.first, m.causeOf(r))
		l.traps.noteTrap(r)
		return false
	case !m.provesLoop(l) || !l.traps.areStuck():
		return false
	case r.Interrupt:
		m.endStuck(&l.first, r, "the interrupt is never cleared, so the program can make no progress")
	default:
		m.endStuck(&l.first, r, "this repeats with nothing changed, so the program can make no progress")
	}
	return true
}

// provesLoop ends a lap that has come back to its start.
func (m *Machine) provesLoop(l *lap) bool {
	awaited := slices.ContainsFunc(m.timers, func(t *Timer) bool { return m.mayAct(t.owner) })
	m.endLap()
	return l.journal.showsNoChange(m.mem) && l.timed == 0 && !awaited && !m.mayBeInterrupted(l)
}

func (m *Machine) followStep(l *lap, s *trace.Step) {
	l.traps.noteStep(s)
	switch {
	case s.Number+1-l.start.count > l.limit, !m.isRepeatable(l, s), m.mayBeInterrupted(l):
		m.endLap()
	case l.kind == spinLap && l.start.matches(m.cpu):
		m.endSpin(l)
	}
}

func (m *Machine) endSpin(l *lap) {
	if m.provesLoop(l) && !l.traps.hasOutput {
		m.endStuck(&l.first, &l.trap, "its handler spins at "+m.describePC(m.cpu.PC)+", so the program can make no progress")
	}
}

// risingLines returns the interrupts that may yet come from the board. A tickLap
// shows what the timer's does.
func (m *Machine) risingLines(l *lap) uint64 {
	if m.board == nil {
		return 0
	}
	lines := m.board.MayRaise() &^ m.cpu.Lines
	if l.kind == tickLap {
		lines &^= 1 << machineTimer
	}
	return lines
}

// mayBeInterrupted reports whether an interrupt has come during the lap, or whether
// one that may yet come would be taken at this point of it.
func (m *Machine) mayBeInterrupted(l *lap) bool {
	c, rising := m.cpu, m.risingLines(l)
	if c.Lines != l.lines && l.kind != tickLap {
		return true
	}
	c.Lines |= rising
	t, taken := m.hart.Interrupt()
	c.Lines &^= rising
	return taken && rising>>t.Cause&1 != 0
}
