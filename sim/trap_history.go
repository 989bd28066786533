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
