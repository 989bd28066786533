package sim

import (
	"cmp"
	"slices"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/trace"
)

// csrSets are the CSRs that a record compares, in order. Comparing all costs
// as much as tracing ten instructions, so the frequent changes have a set of their own.
type csrSets struct {
	misa param.Extensions // that they belong to
	all  []csr.Number
	// busy holds what traps, returns and floating point change. A write to one
	// of them shows in none outside the set.
	busy []csr.Number
}

func isBusy(n csr.Number) bool {
	const modeBits = 0x300
	asMachine := n | modeBits
	return n <= csr.Fcsr || asMachine == csr.Mstatus || asMachine >= csr.Mscratch && asMachine <= csr.Mtval
}

func (m *Machine) csrSets() *csrSets {
	sets := &m.recorder.sets
	if sets.misa != m.cpu.Misa {
		all := slices.DeleteFunc(m.CSRs(), csr.Number.IsCounter)
		busy := slices.DeleteFunc(slices.Clone(all), func(n csr.Number) bool { return !isBusy(n) })
		*sets = csrSets{m.cpu.Misa, all, busy}
	}
	return sets
}

// noteCSRsOf remembers the CSRs that an instruction may change without trapping.
func (m *Machine) noteCSRsOf(in *isa.Inst) {
	writes := in.Op.IsCSR() && in.WritesCSR()
	switch op := in.Op; {
	case op.IsFloat() && m.cpu.Mode&state.FloatReady != 0:
		m.noteSomeCSRs(csr.Fflags, csr.Fcsr)
	case op.IsFloat(), isReturn(op), writes && isBusy(csr.Number(in.CSR)):
		m.noteSomeCSRs(m.csrSets().busy...)
	case writes:
		m.noteCSRs()
	}
}

func isReturn(op isa.Op) bool { return op >= isa.Uret && op <= isa.Mret }

// noteCSRs remembers all CSRs, because any of them is about to change.
func (m *Machine) noteCSRs() {
	if r := &m.recorder; r.on && !r.allCSRs {
		m.noteSomeCSRs(m.csrSets().all...)
		r.allCSRs = true
	}
}

// noteSomeCSRs adds to the CSRs that are remembered, which stay in order.
func (m *Machine) noteSomeCSRs(numbers ...csr.Number) {
	r := &m.recorder
	byRegister := func(a, b trace.Change) int { return cmp.Compare(a.Register, b.Register) }
	earlier := r.csrs
	for _, n := range numbers {
		c := trace.Change{Register: trace.CSR0 + trace.Register(n)}
		if _, noted := slices.BinarySearchFunc(earlier, c, byRegister); !noted {
			c.Old, _ = m.CSR(n)
			r.csrs = append(r.csrs, c)
		}
	}
	if len(earlier) > 0 {
		slices.SortFunc(r.csrs, byRegister)
	}
}
