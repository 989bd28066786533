package sim

import (
	"errors"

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
	for _, f := range m.trapHooks.all() {
		if handled := (*f)(t); m.abandoned {
			return false
		} else if handled {
			if in != nil {
				m.hart.Skip()
			}
			return true
		}
	}
	unwritten := in != nil && in.Raw == 0 && m.atUnwrittenMemory()
	if m.endsRun(t, unwritten) {
		m.fault(t, in, unwritten)
		return false
	}
	m.warnOfTrap(t, in, unwritten)
	if r := &m.recorder; r.on {
		m.noteSomeCSRs(m.csrSets().busy...)
		r.exception = t
		r.step.Exception = &r.exception
	}
	m.hart.Take(t)
	return true
}

func (m *Machine) interrupt(t hart.Trap) {
	if m.endsRun(t, false) {
		m.fault(t, nil, false)
		return
	}
	if m.recorder.on {
		m.noteCSRs()
		m.recorder.interrupt = &trace.Interrupt{Trap: t, PC: m.cpu.PC, Privilege: m.Privilege()}
	}
	m.hart.Take(t)
	for _, f := range m.interruptHooks.all() {
		(*f)()
	}
}

// needsHandler reports whether traps follow the rule of "rvsim run" rather than
// the simulateexceptions override.
func (m *Machine) needsHandler() bool {
	return m.config.RunDefaults && !m.settings.simulateExceptions.given
}

func (m *Machine) endsRun(t hart.Trap, unwritten bool) bool {
	if m.needsHandler() {
		return !m.hart.HasHandler(t) || unwritten && m.hart.Handler(t) == m.cpu.PC
	}
	return !m.settings.simulateExceptions.value && (unwritten || t.IsFault())
}

func (m *Machine) atUnwrittenMemory() bool {
	pa, ok := m.hart.MMU().Probe(m.cpu.PC)
	return ok && !m.mem.IsWritten(pa)
}

func (m *Machine) fault(t hart.Trap, in *isa.Inst, unwritten bool) {
	text := m.describeTrap(t, in, unwritten)
	m.logFault(text, in, unwritten)
	m.halt(Stop{Reason: Fault, Trap: t, Err: errors.New(text)})
}
