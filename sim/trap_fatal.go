package sim

import (
	"errors"
	"fmt"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/trace"
)

// needsHandler reports whether traps follow the rule of "rvsim run" rather than
// the simulateexceptions override.
func (m *Machine) needsHandler() bool {
	return m.config.RunDefaults && !m.settings.simulateExceptions.given
}

func (m *Machine) endsRun(r *trapRecord) bool {
	if m.needsHandler() {
		return !r.hasHandler || r.unwrittenHandler
	}
	return !m.settings.simulateExceptions.value && (r.unwritten || r.IsFault())
}

// endAtTrap ends the run at a trap that the guest is not to handle.
func (m *Machine) endAtTrap(r *trapRecord) {
	first := m.causeOf(r)
	if m.needsHandler() {
		ending := "; the program has no trap handler"
		if !r.hasHandler && first.count != r.count {
			ending += " for that"
		}
		m.crash(r.Trap, first, m.describeChain(first, r), ending, m.adviseOn(first, r))
		return
	}
	m.log(trace.Exception, "PC_PRX", "Processor '%s' %#x: %s", CPUName, r.pc, m.disassemble(r))
	advice := "To let the program handle this, use --override " + CPUName + "/simulateexceptions=T"
	if first.count != r.count {
		advice += ". The first trap was " + m.describeTrap(first)
	}
	advice += asAdvice(m.adviseOn(first, r))
	if r.unwritten {
		m.log(trace.Exception, "PC_FIX", "Executing at uninitialized address %#x", r.pc)
		m.log(trace.Exception, "PC_FUM", "%s", advice)
	} else {
		m.log(trace.Exception, "PC_FAULT", "%s. %s", m.describeTrap(r), advice)
	}
	text := m.describeChain(first, r)
	m.history.crash = m.crashAt(first, text)
	m.halt(Stop{Reason: Fault, Trap: r.Trap, Err: errors.New(text)})
}

// cannotFetchHandler reports whether the board's machine-mode handler cannot be
// fetched. The hart would trap there for ever.
func (m *Machine) cannotFetchHandler(r *trapRecord) bool {
	return m.board != nil && r.Cause == hart.InstructionAccessFault && r.mode == csr.Machine && r.pc == m.vectorOf(csr.Machine)
}

func (m *Machine) failWithoutHandler(r *trapRecord) {
	first, last := m.causeOf(r), r
	if first.count != r.count {
		last = m.history.last()
	}
	err := fmt.Errorf("%s; no trap handler can run at mtvec %#x%s", m.describeChain(first, last), r.pc, asAdvice(m.adviseOn(first, last)))
	m.history.crash = m.crashAt(first, err.Error())
	m.Fail(err)
}
