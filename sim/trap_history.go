package sim

// This file remembers enough about recent traps to name the first cause of a crash. A run
// often ends at a trap that is only a consequence, as when a handler faults in its turn. The
// first cause is the earliest trap whose handler had not returned by then.

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
)

// maxCauseDistance is how many instructions may lie between a trap and its consequence. Some
// handlers never return by design, and a much later trap is not their fault.
const maxCauseDistance = 1 << 20

// A trapSite is an address that has trapped recently, with the first cause of the first such
// trap. It preserves that cause when a handler returns and the trap recurs.
type trapSite struct {
	trap hart.Trap
	// number is that of the latest trap at pc.
	pc, number uint64
	cause      trapRecord
}

// trapHistory is what the machine remembers of the traps since the last reset.
type trapHistory struct {
	// records[latest] is the last trap taken. The other is for the trap being decided on.
	records [2]trapRecord
	latest  uint8

	// outermost holds, for each mode, the earliest trap into it whose handler may not have
	// returned. A trap is copied here only when the next one comes, and only if it may be
	// unfinished then, so most traps are never copied.
	outermost [csr.Machine + 1]trapRecord
	// nested is set while some record of outermost is in use.
	nested bool
	// second is the first trap that came within the handler of the trap whose number is
	// secondWithin.
	second       trapRecord
	secondWithin uint64

	// sites is a direct-mapped table, indexed by siteOf.
	sites [32]trapSite
	stack savedStack
	// crash is set when a crash has ended the run.
	crash *diagnose.Crash
}

// last returns the last trap that was taken. The record is empty if there was none.
func (h *trapHistory) last() *trapRecord { return &h.records[h.latest&1] }

func (h *trapHistory) siteOf(pc uint64) *trapSite {
	return &h.sites[(pc>>1^pc>>6)%uint64(len(h.sites))]
}

// holds reports whether the same trap has happened at the site recently.
func (s *trapSite) holds(r *trapRecord) bool {
	return s.number != 0 && s.pc == r.pc && s.trap == r.Trap && r.number-s.number < maxCauseDistance
}

// forgetFinishedTraps updates outermost when the next trap comes. It adds the last trap, and
// then drops each trap whose handler has finished.
func (m *Machine) forgetFinishedTraps(next *trapRecord) {
	h := &m.history
	if last := h.last(); h.outermost[last.target].number == 0 {
		h.outermost[last.target] = *last
	}
	h.nested = false
	for p := range h.outermost {
		r := &h.outermost[p]
		if r.number == 0 {
			continue
		}
		if next.number-h.last().number < maxCauseDistance && m.awaitsReturn(r) {
			h.nested = true
			continue
		}
		// A trap that firmware has redirected lives on as a trap into S mode. The loop
		// has already visited that mode, so its record is empty if it was finished.
		if supervisor := &h.outermost[csr.Supervisor]; supervisor.number == 0 && m.wasRedirected(r) {
			*supervisor, h.nested = m.redirected(r), true
		}
		r.number = 0
	}
}

// awaitsReturn reports whether a trap was taken and its handler has yet to return. There is
// one exception: start-up code probes for a CSR with a handler that never returns, and such a
// trap is over once the guest has replaced that handler.
func (m *Machine) awaitsReturn(r *trapRecord) bool {
	if r.number == 0 || m.hart.Returns(r.target) != r.returnsBefore {
		return false
	}
	return r.illegal != isa.CSRAbsent || m.vectorOf(r.target) == r.vector
}

// isStillHandling is a stricter awaitsReturn, which decides whether a trap can be blamed for
// the way that the run ends. Code can leave a handler without an xRET, as a task switch, a
// longjmp or a probe does. It shows that by setting another handler or by enabling interrupts.
// A probe may do neither, so it is recognized by a handler that closely follows the probing
// instruction.
func (m *Machine) isStillHandling(r *trapRecord) bool {
	const probeBytes = 16
	enabled := m.cpu.Mstatus>>r.target&1 != 0 // This is mstatus.xIE.
	isProbe := r.illegal == isa.CSRAbsent && r.vector-r.pc <= probeBytes
	return m.awaitsReturn(r) && m.vectorOf(r.target) == r.vector && !enabled && !isProbe
}

// handledTrap returns the innermost trap whose handler is still running, or nil.
func (m *Machine) handledTrap() *trapRecord {
	last := m.history.last()
	if m.wasRedirected(last) {
		last = new(m.redirected(last))
	}
	for _, r := range []*trapRecord{last, &m.history.outermost[m.Privilege()]} {
		if m.isStillHandling(r) {
			return r
		}
	}
	return nil
}

// wasRedirected reports whether r is the last trap, and firmware in M mode has passed it on by
// returning to S mode's handler.
func (m *Machine) wasRedirected(r *trapRecord) bool {
	return r.target == csr.Machine && !r.Interrupt && r.number == m.history.last().number && m.hasReturnedToSupervisorVector()
}

func (m *Machine) hasReturnedToSupervisorVector() bool {
	return m.Privilege() == csr.Supervisor && m.hart.ReturnedTo() == m.vectorOf(csr.Supervisor)
}

// redirected returns a copy of r, as if the trap had gone straight to S mode.
func (m *Machine) redirected(r *trapRecord) trapRecord {
	supervisor := *r
	supervisor.target, supervisor.returnsBefore = csr.Supervisor, m.hart.Returns(csr.Supervisor)
	supervisor.vector = m.vectorOf(csr.Supervisor)
	return supervisor
}

// earliest returns whichever of two records came first. The second may be empty.
func earliest(a, b *trapRecord) *trapRecord {
	if b.number != 0 && b.number <= a.number {
		return b
	}
	return a
}

// enclosing returns the earliest trap within whose handler r happens, or r itself if there is
// none.
func (h *trapHistory) enclosing(r *trapRecord) *trapRecord {
	for p := range h.outermost {
		r = earliest(r, &h.outermost[p])
	}
	return r
}

// causeOf returns the first cause of the trap that was just recorded. That may be the trap
// itself.
func (m *Machine) causeOf(r *trapRecord) *trapRecord {
	first := m.history.enclosing(r)
	if site := m.history.siteOf(r.pc); site.holds(r) {
		return earliest(first, &site.cause)
	}
	return first
}

// noteCause remembers what led to a trap at a new site, or within a handler.
func (h *trapHistory) noteCause(r *trapRecord, site *trapSite, isNew bool) {
	first := h.enclosing(r)
	if isNew {
		site.trap, site.pc, site.cause = r.Trap, r.pc, *first
	}
	if first != r && h.secondWithin != first.number {
		h.second, h.secondWithin = *r, first.number
	}
}
