package sim

// This file describes one trap, with all that a later message may need to say about it.

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// A trapRecord holds a trap, and the state of the hart just before it.
type trapRecord struct {
	hart.Trap
	// number is the count of instructions before the trap, plus 1, like trace.Step.Number. It
	// is 0 in an empty record.
	number             uint64
	pc, ra, sp, t0, fp uint64
	satp               uint64
	// physical is the physical address to which a faulting access was denied.
	physical uint64
	// raw is the instruction's encoding, if fetched is set.
	raw  uint32
	mode csr.Privilege
	// unwritten is set if nothing was ever loaded or stored at the PC.
	fetched, unwritten bool
	// unwrittenHandler is set if the PC is unwritten, and is also the address of this trap's
	// handler.
	unwrittenHandler bool
	// hasHandler is set if the trap vector that the trap would use is not zero.
	hasHandler bool
	// illegal says why an instruction was illegal, and denial why an access faulted.
	illegal isa.Remark
	denial  isa.Denial
	// unserved says why the host did not serve an environment call.
	unserved string

	// The remaining fields are set when the trap is taken. target is the mode that handles the
	// trap, and vector is the base address in that mode's xtvec.
	target csr.Privilege
	vector uint64
	// returnsBefore is how many xRET instructions of the target mode had run. While that count
	// stays the same, the handler has not returned.
	returnsBefore uint64
}

// repeats reports whether two records are of the same trap at the same place.
func (r *trapRecord) repeats(other *trapRecord) bool {
	return r.pc == other.pc && r.Cause == other.Cause && r.Interrupt == other.Interrupt
}

// isError reports whether the trap may be a mistake of the guest. Environment calls and
// interrupts are not.
func (r *trapRecord) isError() bool { return !r.Interrupt && !r.IsEcall() }

// recordTrap returns the record of a trap at the PC, and drops finished traps from the
// history. Only two records exist, and they are used in turn, so copy one to keep it.
func (m *Machine) recordTrap(t hart.Trap, in *isa.Inst) *trapRecord {
	h := &m.history
	r := &h.records[^h.latest&1]
	m.recordRegisters(r)
	r.Trap, r.hasHandler = t, m.hart.HasHandler(t)
	if in != nil {
		r.fetched, r.raw = true, in.Raw
		if in.Raw == 0 && m.atUnwrittenMemory() {
			r.unwritten, r.unwrittenHandler = true, m.hart.Handler(t) == r.pc
		}
	}
	switch {
	case t.IsEcall():
		if !r.hasHandler {
			r.unserved = m.explainEcall(t)
		}
	case t.IsFault():
		r.denial, r.physical = m.hart.MMU().Denied()
	case !t.Interrupt && t.Cause == hart.IllegalInstruction:
		r.illegal = m.diagnostics.illegal
	}
	// In the usual case, the last handler has returned and no trap is nested, so there
	// is nothing more to do.
	last := h.last()
	if h.nested || m.hart.Returns(last.target) == last.returnsBefore || m.hasReturnedToSupervisorVector() {
		m.followNesting(r)
		m.forgetFinishedTraps(r)
	}
	return r
}

// recordRegisters clears r, and fills in the hart's present state.
func (m *Machine) recordRegisters(r *trapRecord) {
	c := m.cpu
	*r = trapRecord{}
	r.number, r.pc, r.satp, r.mode = c.Executed+1, c.PC, c.Satp, m.Privilege()
	r.ra, r.sp, r.t0, r.fp = c.R[isa.RA], c.R[isa.SP], c.R[isa.T0], c.R[isa.FP]
}

func (m *Machine) atUnwrittenMemory() bool {
	pa, ok := m.hart.MMU().Probe(m.cpu.PC)
	return ok && !m.mem.IsWritten(pa)
}
