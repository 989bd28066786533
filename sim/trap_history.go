package sim

// This file remembers enough about recent traps to name the first cause of a crash.

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
)

// horizon is how many instructions may lie between a trap and its consequence.
// Some handlers never return, and a later trap is not their fault.
const horizon = 1 << 20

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

// A trapSite is a place that has trapped lately, with what first led there.
type trapSite struct {
	trap      hart.Trap
	pc, count uint64 // of the latest
	cause     trapRecord
}

type history struct {
	records [2]trapRecord // the latest trap taken, and the one being decided on
	latest  uint8

	// outermost is the earliest trap into each mode from which it may not have returned.
	// A trap is put here only once the next has come, which spares most traps the copy.
	outermost [csr.Machine + 1]trapRecord
	nested    bool // some record of outermost is in use
	// second is the first trap within the handler of the trap with the count secondTo.
	second   trapRecord
	secondTo uint64

	sites [32]trapSite
	stack savedStack
	crash *diagnose.Crash // set when the machine ends the run for one
}

func (h *history) last() *trapRecord { return &h.records[h.latest&1] }

func (h *history) siteOf(pc uint64) *trapSite { return &h.sites[(pc>>1^pc>>6)%uint64(len(h.sites))] }

// holds reports whether the site has seen this same trap lately.
func (s *trapSite) holds(r *trapRecord) bool {
	return s.count != 0 && s.pc == r.pc && s.trap == r.Trap && r.count-s.count < horizon
}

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

// closeTraps forgets the traps that are over by the time of the next.
func (m *Machine) closeTraps(next *trapRecord) {
	h := &m.history
	if last := h.last(); h.outermost[last.target].count == 0 {
		h.outermost[last.target] = *last
	}
	h.nested = false
	for p := range h.outermost {
		r := &h.outermost[p]
		if r.count == 0 {
			continue
		}
		if next.count-h.last().count < horizon && m.isOpen(r) {
			h.nested = true
			continue
		}
		// S mode has been looked at already.
		if passed := &h.outermost[csr.Supervisor]; passed.count == 0 && m.wasPassedDown(r) {
			*passed, h.nested = m.passedDown(r), true
		}
		r.count = 0
	}
}

// isOpen reports whether the handler of a trap that was taken is still at work.
// Start-up code probes for a CSR with a handler that it then replaces, and never returns.
func (m *Machine) isOpen(r *trapRecord) bool {
	if r.count == 0 || m.hart.Returns(r.target) != r.returnsBefore {
		return false
	}
	return r.illegal != isa.CSRAbsent || m.vectorOf(r.target) == r.vector
}

// isStillHandling is a stricter isOpen, for blaming a trap for how the run ends. Code
// can leave a handler without a return, as a task switch, a longjmp or a probe does.
// It shows that by setting another handler or enabling interrupts. The handler of a
// probe may stay set, as it is only the code that follows the probe.
func (m *Machine) isStillHandling(r *trapRecord) bool {
	const probeBytes = 16
	enabled := m.cpu.Mstatus>>r.target&1 != 0 // xIE
	isProbe := r.illegal == isa.CSRAbsent && r.vector-r.pc <= probeBytes
	return m.isOpen(r) && m.vectorOf(r.target) == r.vector && !enabled && !isProbe
}

// handledTrap returns the innermost trap whose handler is still running, or nil.
func (m *Machine) handledTrap() *trapRecord {
	last := m.history.last()
	if m.wasPassedDown(last) {
		last = new(m.passedDown(last))
	}
	for _, r := range []*trapRecord{last, &m.history.outermost[m.Privilege()]} {
		if m.isStillHandling(r) {
			return r
		}
	}
	return nil
}

// wasPassedDown reports whether firmware has just handed an exception to S mode's handler.
func (m *Machine) wasPassedDown(r *trapRecord) bool {
	return r.target == csr.Machine && !r.Interrupt && r.count == m.history.last().count && m.hasReturnedToSupervisorVector()
}

func (m *Machine) hasReturnedToSupervisorVector() bool {
	return m.Privilege() == csr.Supervisor && m.hart.ReturnedTo() == m.vectorOf(csr.Supervisor)
}

// passedDown returns r as if it had gone straight to S mode.
func (m *Machine) passedDown(r *trapRecord) trapRecord {
	passed := *r
	passed.target, passed.returnsBefore = csr.Supervisor, m.hart.Returns(csr.Supervisor)
	passed.vector = m.vectorOf(csr.Supervisor)
	return passed
}

func (m *Machine) vectorOf(p csr.Privilege) uint64 { return m.cpu.Level[p].Tvec &^ 3 }

// earliest returns whichever of two records came first. The second may be empty.
func earliest(a, b *trapRecord) *trapRecord {
	if b.count != 0 && b.count <= a.count {
		return b
	}
	return a
}

// enclosing returns the earliest trap within whose handler r happens, or else r.
func (h *history) enclosing(r *trapRecord) *trapRecord {
	for p := range h.outermost {
		r = earliest(r, &h.outermost[p])
	}
	return r
}

// causeOf returns the first cause of the trap that was just recorded, which may be itself.
func (m *Machine) causeOf(r *trapRecord) *trapRecord {
	first := m.history.enclosing(r)
	if site := m.history.siteOf(r.pc); site.holds(r) {
		return earliest(first, &site.cause)
	}
	return first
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

// noteCause remembers what led to a trap at a new site, or within a handler.
func (h *history) noteCause(r *trapRecord, site *trapSite, isNew bool) {
	first := h.enclosing(r)
	if isNew {
		site.trap, site.pc, site.cause = r.Trap, r.pc, *first
	}
	if first != r && h.secondTo != first.count {
		h.second, h.secondTo = *r, first.count
	}
}
