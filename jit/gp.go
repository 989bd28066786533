package jit

// Most programs set gp once. Native code takes it as a constant, and so reaches
// their globals without a guard.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// maxGPChanges is how often gp may change before it is no longer taken as fixed.
const maxGPChanges = 4

func (p *promoter) fixesGP() bool { return p.gpChanges < maxGPChanges }

// gpHolds drops all native code, if that assumes another value of gp.
func (e *Engine) gpHolds() bool {
	p := &e.native
	if !p.fixesGP() || p.gp == e.cpu.R[isa.GP] {
		return true
	}
	if p.gp = e.cpu.R[isa.GP]; len(p.units) > 0 {
		p.gpChanges++
		e.dropNativeCode()
	}
	return false
}

func (e *Engine) mayCompile(b *block) bool {
	writesGP := func(in isa.Inst) bool { return in.Rd == isa.GP }
	return b.isCompilable() && (!e.native.fixesGP() || !slices.ContainsFunc(b.Insts, writesGP))
}
