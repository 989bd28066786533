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

// csrSets holds the lists of CSRs that a record compares, each in ascending order. Comparing
// all CSRs costs as much as tracing ten instructions, so those that change often have a list
// of their own.
type csrSets struct {
	// misa is the value for which the lists were made.
	misa param.Extensions
	all  []csr.Number
	// frequent holds the CSRs that traps, trap returns and floating-point instructions change.
	// A write to one of them changes no CSR outside this list.
	frequent []csr.Number
}

// changesOften reports whether n belongs in csrSets.frequent.
func changesOften(n csr.Number) bool {
	asMachine := asMachineCSR(n)
	return n <= csr.Fcsr || asMachine == csr.Mstatus || asMachine >= csr.Mscratch && asMachine <= csr.Mtval
}

// csrSets returns the lists for the present value of misa.
func (m *Machine) csrSets() *csrSets {
	sets := &m.recorder.sets
	if sets.misa != m.cpu.Misa {
		all := slices.DeleteFunc(m.CSRs(), csr.Number.IsCounter)
		frequent := slices.DeleteFunc(slices.Clone(all), func(n csr.Number) bool { return !changesOften(n) })
		*sets = csrSets{m.cpu.Misa, all, frequent}
	}
	return sets
}

// noteCSRsOf remembers the CSRs that an instruction may change without trapping.
func (m *Machine) noteCSRsOf(in *isa.Inst) {
	writes := in.Op.IsCSR() && in.WritesCSR()
	switch op := in.Op; {
	case op.IsFloat() && m.cpu.Mode&state.FloatReady != 0:
		m.noteSomeCSRs(csr.Fflags, csr.Fcsr)
	case op.IsFloat(), isa.IsTrapReturn(op), writes && changesOften(csr.Number(in.CSR)):
		m.noteSomeCSRs(m.csrSets().frequent...)
	case writes:
		m.noteCSRs()
	}
}

// noteCSRs remembers the values of all CSRs, because any of them may be about to change.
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
