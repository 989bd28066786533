package jit

// Most programs set gp once. Native code therefore takes it as a constant, and
// reaches their globals without a guard. This file keeps that assumption true: no
// region holds an instruction whose destination is gp, and the run loop checks gp
// before it enters native code. handleInstruction checks it before that code resumes.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// maxGPChanges is how often gp may change before native code treats it like any
// other register.
const maxGPChanges = 4

// assumesGP reports whether native code takes gp as a constant.
func (n *nativeTier) assumesGP() bool { return n.gpChanges < maxGPChanges }

// syncGP makes the assumed value of gp the present one. If that is a change, it
// drops all native code.
func (e *Engine) syncGP() {
	n := &e.native
	if !n.assumesGP() || n.gp == e.cpu.R[isa.GP] {
		return
	}
	n.gp = e.cpu.R[isa.GP]
	if len(n.regions) > 0 {
		n.gpChanges++
		e.dropNativeCode()
	}
}

// breaksGPAssumption reports whether b writes gp while native code takes it as a constant.
func (n *nativeTier) breaksGPAssumption(b *block) bool {
	return n.assumesGP() && slices.ContainsFunc(b.Insts, func(in isa.Inst) bool { return in.Rd == isa.GP })
}

// noteHotGPWrite counts a hot block that writes gp as a change of gp, so that the
// assumption is given up in the end, and the block can be compiled.
func (e *Engine) noteHotGPWrite() {
	e.native.gpChanges++
	if !e.native.assumesGP() {
		e.dropNativeCode()
	}
}
