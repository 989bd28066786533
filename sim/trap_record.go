package sim

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// A trapRecord is a trap, and the hart as it was just before.
type trapRecord struct {
	hart.Trap
	count              uint64 // of the instructions before it, plus 1; 0 in an empty record
	pc, ra, sp, t0, fp uint64
	satp               uint64
	physical           uint64 // the address that was denied
	raw                uint32
	mode               csr.Privilege
	fetched, unwritten bool
	unwrittenHandler   bool // the PC is unwritten, and is where this trap would be handled
	hasHandler         bool
	illegal            isa.Remark
	denial             isa.Denial
	unserved           string // why the host did not serve an environment call

	// These are set once it is taken.
	target        csr.Privilege
	vector        uint64 // the base in xtvec
	returnsBefore uint64 // from the target mode
}

// repeats reports whether two records are of the same trap at the same place.
func (r *trapRecord) repeats(other *trapRecord) bool {
	return r.pc == other.pc && r.Cause == other.Cause && r.Interrupt == other.Interrupt
}

// isError tells the exceptions that may be mistakes from calls and interrupts.
func (r *trapRecord) isError() bool { return !r.Interrupt && !r.IsEcall() }

// recordTrap describes a trap at the PC. The record is valid until the next but one.
func (m *Machine) recordTrap(t hart.Trap, in *isa.Inst) *trapRecord {
	h := &m.history
	r := &h.records[^h.latest&1]
	m.recordHart(r)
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
	last := h.last()
	if h.nested || m.hart.Returns(last.target) == last.returnsBefore || m.hasReturnedToSupervisorVector() {
		m.followNesting(r)
		m.closeTraps(r)
	}
	return r
}

func (m *Machine) recordHart(r *trapRecord) {
	c := m.cpu
	*r = trapRecord{}
	r.count, r.pc, r.satp, r.mode = c.Executed+1, c.PC, c.Satp, m.Privilege()
	r.ra, r.sp, r.t0, r.fp = c.R[isa.RA], c.R[isa.SP], c.R[isa.T0], c.R[isa.FP]
}

func (m *Machine) atUnwrittenMemory() bool {
	pa, ok := m.hart.MMU().Probe(m.cpu.PC)
	return ok && !m.mem.IsWritten(pa)
}
