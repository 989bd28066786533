package sim

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/trace"
)

// exception decides between the hooks, the guest's handler and the end of the
// run. It reports whether the instruction counts.
func (m *Machine) exception(t hart.Trap, in *isa.Inst) (counts bool) {
	if in == nil {
		m.beginRecord(nil, false)
	}
	m.abandoned = false
	operation := m.cpu.R[isa.A0]
	for _, f := range m.trapHooks.all() {
		handled := (*f)(t)
		if m.abandoned {
			return false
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
		m.failWithoutHandler(r)
	case m.endsRun(r):
		m.endAtTrap(r)
		return false
	case m.loops.wants(r) && m.endsLoop(r):
		return false
	}
	if r.unwritten || t.Cause == hart.IllegalInstruction {
		m.warnOfTrap(r, in)
	}
	if recorder := &m.recorder; recorder.on {
		m.noteSomeCSRs(m.csrSets().busy...)
		recorder.exception = t
		recorder.step.Exception = &recorder.exception
	}
	m.take(r)
	return true
}

func (m *Machine) interrupt(t hart.Trap) {
	r := m.recordTrap(t, nil)
	if m.endsRun(r) {
		m.endAtTrap(r)
		return
	}
	if m.loops.wants(r) && m.endsLoop(r) {
		return
	}
	if m.recorder.on {
		m.noteCSRs()
		m.recorder.interrupt = &trace.Interrupt{Trap: t, PC: m.cpu.PC, Privilege: m.Privilege()}
	}
	m.take(r)
	for _, f := range m.interruptHooks.all() {
		(*f)()
	}
}

// take enters the handler of a trap, and adds it to the history.
func (m *Machine) take(r *trapRecord) {
	h := &m.history
	site := h.siteOf(r.pc)
	isNew := !site.holds(r)
	if isNew && r.isError() && m.loops.watching && (!h.nested || !h.enclosing(r).isError()) {
		m.saveStack(r)
	}
	m.hart.Take(r.Trap)
	target := m.Privilege() & csr.Machine // the mask spares two bounds checks
	r.target, r.vector, r.returnsBefore = target, m.vectorOf(target), m.hart.Returns(target)
	site.count = r.count
	if isNew || h.nested {
		h.noteCause(r, site, isNew)
	}
	h.latest ^= 1
	if l := &m.loops; l.needsSpinTimer && !r.IsEcall() {
		l.needsSpinTimer = false
		l.spin.SetCount(r.count + horizon)
	}
}
