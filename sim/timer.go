package sim

import (
	"math"
	"slices"
)

// A Timer calls a function between two instructions, at the same point on every engine.
type Timer struct {
	m *Machine
	f func()
	// at is when the timer fires. It is a count of instructions if byCount is set, and
	// otherwise of cycles.
	at      uint64
	byCount bool
	owner   owner
}

// NewTimer returns a stopped timer. After each Set or SetCount, it calls f once.
func (m *Machine) NewTimer(f func()) *Timer { return &Timer{m: m, f: f, owner: m.hookOwner} }

// OnCount calls f once, as soon as [Machine.Instructions] reaches count.
func (m *Machine) OnCount(count uint64, f func()) (remove func()) {
	t := m.NewTimer(f)
	t.SetCount(count)
	return t.Stop
}

// Set makes the timer fire when [Machine.Cycles] reaches cycle, in place of any earlier
// setting. If the hart waits in WFI, time skips ahead to that cycle.
func (t *Timer) Set(cycle uint64) { t.set(cycle, false) }

// SetCount makes the timer fire when [Machine.Instructions] reaches count, in place of any
// earlier setting. That count does not advance while the hart waits in WFI.
func (t *Timer) SetCount(count uint64) { t.set(count, true) }

func (t *Timer) set(at uint64, byCount bool) {
	t.Stop()
	t.at, t.byCount = at, byCount
	t.m.timers = append(t.m.timers, t)
	t.m.yield()
}

// Stop keeps the timer from firing until it is set again.
func (t *Timer) Stop() {
	if i := slices.Index(t.m.timers, t); i >= 0 {
		t.m.timers = slices.Delete(t.m.timers, i, i+1)
	}
}

func (t *Timer) remaining() uint64 {
	now := t.m.Cycles()
	if t.byCount {
		now = t.m.Instructions()
	}
	return t.at - min(t.at, now)
}

// fireTimers fires the timers that are due, and returns how many instructions may run before
// the next is due. The result is 0 if a timer's function has set a timer that is already due.
func (m *Machine) fireTimers() uint64 {
	for range len(m.timers) {
		i := slices.IndexFunc(m.timers, func(t *Timer) bool { return t.remaining() == 0 })
		if i < 0 {
			break
		}
		t := m.timers[i]
		t.Stop()
		m.noteHookCall(t.owner)
		t.f()
	}
	next := uint64(math.MaxUint64)
	for _, t := range m.timers {
		next = min(next, t.remaining())
	}
	return next
}
