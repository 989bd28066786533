package randprog

import "slices"

// A fragment writes a few instructions that leave reserved registers alone
// and, in the end, fall through.
type fragment struct {
	write  func(*generator)
	weight int
	// scope is the narrowest scope whose programs may have the fragment.
	scope Scope
	// nests is true if the fragment holds other fragments.
	nests bool
}

const (
	maxDepth = 4
	// A fragment may nest only while spareRegisters are free. That is enough for one
	// more level, a leaf fragment, and the two registers that are never reserved.
	spareRegisters = 19
)

// families lists the fragments by what they exercise. The first family is in
// every section.
func families() [][]fragment {
	type g = *generator
	return [][]fragment{{
		{g.arithmetic, 24, User, false}, {g.observeRecent, 8, User, false}, {g.refresh, 4, User, false},
	}, {
		{g.constant, 4, User, false}, {g.shortForm, 8, User, false}, {g.shiftPair, 4, User, false},
		{g.wordChain, 4, User, false}, {g.multiplyDivide, 3, User, false}, {g.conditionalMove, 5, User, false},
		{g.narrowChain, 4, User, false}, {g.knownOnSomePaths, 10, User, false}, {g.overlappingShifts, 4, User, false},
		{g.nearlyWord, 3, User, false},
	}, {
		{g.longRun, 24, User, false}, {g.sideExit, 8, User, false}, {g.tightLoop, 4, User, false},
	}, {
		{g.accessGroup, 10, User, false}, {g.indexedAccess, 3, User, false}, {g.absoluteAccess, 2, User, false},
		{g.shortAccesses, 2, User, false}, {g.storeThenLoad, 3, User, false}, {g.deadResult, 3, User, false},
		{g.chasePointer, 2, User, false}, {g.disturbPointer, 3, User, false},
		{g.walkPointer, 4, User, false}, {g.spill, 2, User, false}, {g.faultInMidBlock, 4, User, false},
		{g.accessesOnSomePaths, 8, User, false}, {g.accessThroughTemporary, 4, User, false},
		{g.viewsOfRecords, 8, User, false},
	}, {
		{g.loop, 6, User, true}, {g.ifElse, 4, User, true}, {g.jumpTable, 2, User, true},
		{g.leaveLoop, 4, User, false}, {g.sideExit, 3, User, false}, {g.tightLoop, 3, User, false},
	}, {
		{g.call, 5, User, true}, {g.leafCall, 4, User, false}, {g.indirectCall, 2, User, false},
		{g.recursion, 1, User, false}, {g.coroutine, 1, User, false}, {g.callChain, 3, User, false},
	}, {
		{g.floatArithmetic, 24, User, false}, {g.floatRefresh, 10, User, false}, {g.floatToInteger, 6, User, false},
		{g.floatFromInteger, 3, User, false}, {g.observeFloats, 5, User, false}, {g.floatControl, 2, User, false},
		{g.floatOnFreshOperands, 10, User, false},
	}, {
		{g.amo, 3, User, false}, {g.reservation, 3, User, false}, {g.compareAndSwap, 2, User, false},
	}, {
		{g.patchImmediate, 2, User, false}, {g.replaceInstruction, 2, User, false},
		{g.dataBesideCode, 2, User, false}, {g.sweepIntoCode, 1, Full, false}, {g.storesAroundCode, 1, Full, false},
		{g.pointIntoCode, 4, Full, false},
	}, {
		{g.accessCSR, 3, Portable, false}, {g.readCounter, 3, Full, false}, {g.trap, 2, Portable, false},
		{g.interrupt, 1, Portable, false}, {g.floatOff, 1, Portable, false}, {g.extensionOff, 1, Full, false},
		{g.changeMode, 1, Portable, true}, {g.editPMP, 2, Portable, false},
		{g.criticalSection, 3, Portable, false}, {g.writeStatus, 2, Full, false}, {g.otherInstruction, 3, Full, false},
	}, {
		{g.farCall, 5, Portable, false}, {g.patchFrame, 1, Portable, false}, {g.editPTE, 3, Portable, false},
		{g.switchSpace, 2, Portable, false}, {g.toggleStatus, 1, Portable, false}, {g.accessWithMPRV, 2, Portable, false},
		{g.agePage, 2, Full, false}, {g.collideInTLB, 3, Full, false},
	}}
}

// chooseMix returns a section's fragments, each as often as it is wanted. It leaves
// most families out, because with all of them no loop would stay in translated code
// for long. A few fragments get extra weight, so that rare ones also meet each other.
func (g *generator) chooseMix() (mix []*fragment) {
	const favouriteWeight = 24
	var chosen []*fragment
	for i, family := range families() {
		if i > 0 && g.rng.IntN(5) >= 2 {
			continue
		}
		for _, f := range family {
			if f.scope <= g.Scope {
				chosen = append(chosen, &f)
				for range f.weight * g.between(1-min(i, 1), 2) {
					mix = append(mix, &f)
				}
			}
		}
	}
	for range g.rng.IntN(4) {
		mix = append(mix, slices.Repeat([]*fragment{pick(g, chosen...)}, favouriteWeight)...)
	}
	return mix
}

// block writes up to n fragments.
func (g *generator) block(n int) {
	for range g.between((n+1)/2, n) {
		f := pick(g, g.mix...)
		for f.nests && (g.depth >= maxDepth || g.free().count() < spareRegisters) {
			f = pick(g, g.mix...)
		}
		g.scoped(func() {
			g.depth++
			if f.nests && g.oneIn(2) {
				g.preferences = g.choosePreferences()
			}
			before := g.reserved
			f.write(g)
			taken := g.reserved &^ before
			g.reserved = before
			if g.oneIn(3) {
				g.overwrite(taken)
			}
		})
	}
}

// overwrite makes the values in some registers dead. A translator may then drop them,
// or skip their sign extension, except on the paths that leave its region.
func (g *generator) overwrite(regs regSet) {
	for r := range reg(32) {
		if regs&g.free()&r.set() != 0 {
			g.compute(r, g.checksum, g.member(g.working&^regs))
		}
	}
}

// straight writes up to n integer instructions.
func (g *generator) straight(n int) {
	for range g.between(1, n) {
		g.arithmetic()
	}
}
