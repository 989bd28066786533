package sim

// This file decides whether a trap ends the run instead of going to the guest, and reports a
// trap that does.

import (
	"errors"
	"fmt"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/trace"
)

// usesRunTrapRule reports whether the rule of "rvsim run" applies, by which a trap is fatal if
// it has no handler. Otherwise the simulateexceptions override decides.
func (m *Machine) usesRunTrapRule() bool {
	return m.config.RunDefaults && !m.settings.simulateExceptions.given
}

// isFatal reports whether a trap is to end the run.
func (m *Machine) isFatal(r *trapRecord) bool {
	if m.usesRunTrapRule() {
		return !r.hasHandler || r.unwrittenHandler
	}
	return !m.settings.simulateExceptions.value && (r.unwritten || r.IsFault())
}

// endAtTrap ends the run with a Fault at a fatal trap. Under the rule of "rvsim run" it logs
// one error, and otherwise it logs in riscvOVPsim's format.
func (m *Machine) endAtTrap(r *trapRecord) {
	first := m.causeOf(r)
	if m.usesRunTrapRule() {
		ending := "; the program has no trap handler"
		if !r.hasHandler && first.number != r.number {
			ending += " for that"
		}
		m.endWithCrash(r.Trap, first, m.describeChain(first, r), ending, m.adviseOn(first, r))
		return
	}
	m.log(trace.Exception, "PC_PRX", "Processor '%s' %#x: %s", CPUName, r.pc, m.disassemble(r))
	advice := "To let the program handle this, use --override " + CPUName + "/simulateexceptions=T"
	if first.number != r.number {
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

// cannotFetchHandler reports whether r is a failure to fetch the machine-mode handler on a
// board. The hart would trap there for ever.
func (m *Machine) cannotFetchHandler(r *trapRecord) bool {
	return m.board != nil && r.Cause == hart.InstructionAccessFault && r.mode == csr.Machine && r.pc == m.vectorOf(csr.Machine)
}

// failWithoutHandler ends the run as Failed, and names the traps that led to the handler that
// cannot be fetched.
func (m *Machine) failWithoutHandler(r *trapRecord) {
	first, last := m.causeOf(r), r
	if first.number != r.number {
		last = m.history.last()
	}
	err := fmt.Errorf("%s; no trap handler can run at mtvec %#x%s", m.describeChain(first, last), r.pc, asAdvice(m.adviseOn(first, last)))
	m.history.crash = m.crashAt(first, err.Error())
	m.Fail(err)
}
