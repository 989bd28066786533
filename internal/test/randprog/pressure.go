package randprog

// This file writes long blocks, and decides how many values are live in them.

import (
	"cmp"
	"slices"
)

const (
	// The engines end a block after blockLimit instructions, and test the limit of
	// a run at least every pathLimit.
	blockLimit, pathLimit = 64, 256
	// longPerSection bounds the time that a section's long runs take.
	longPerSection = 600
)

// A focus says which registers and operations a stretch of code favours. Its sets
// stand for x and f registers alike.
type focus struct {
	working   regSet // most instructions use these
	inputs    regSet // these are read often, and seldom written
	wordShare int    // the percentage of integer operations that are on words, on RV64
}

// chooseFocus picks from a handful of registers to more than any host has.
func (g *generator) chooseFocus() (f focus) {
	for range pick(g, 5, 12, 24, 100) {
		f.working |= g.member(writable).set()
	}
	// What one stretch has made is often what the next one reads.
	for range g.rng.IntN(4) {
		f.inputs |= pick(g, g.member(g.working), pick(g, g.recent[:]...)).set()
	}
	if g.XLEN == 64 {
		f.wordShare = pick(g, 0, 30, 80, 100, 100)
	}
	return f
}

// longRun writes one or more straight stretches, whose focus drifts. Their
// lengths gather around the engines' limits.
func (g *generator) longRun() {
	g.pointers = append(slices.Clip(g.pointers), pick(g, g.somePointer, g.strayPointer)())
	palette := g.choosePalette()
	for range g.between(1, 3) {
		length := pick(g, g.between(8, blockLimit), blockLimit+g.between(-8, 8), g.between(blockLimit, 2*blockLimit),
			g.between(blockLimit, 2*blockLimit), g.between(2*blockLimit, pathLimit+blockLimit))
		length = min(length, max(g.longLeft, 4))
		g.longLeft -= length
		waiting := g.makeLongLivedValues()
		g.driftingRun(length, palette)
		g.inputs = cmp.Or(waiting, g.inputs)
		for range min(2*waiting.count()*g.between(1, 5), length) {
			g.arithmetic()
		}
		g.reserved &^= waiting
		g.scoped(pick(g, g.sideExit, g.sideExit, g.leaveLoop, g.conditionalMove))
		if !g.oneIn(4) {
			g.overwrite(g.inputs)
		}
	}
	g.driftingRun(g.between(0, 24), palette)
}

// makeLongLivedValues reserves a few results, which then wait through a stretch
// that has better uses for the host's registers.
func (g *generator) makeLongLivedValues() (regs regSet) {
	for range g.rng.IntN(5) {
		rd := g.take()
		g.compute(rd, g.sum, g.source())
		regs |= rd.set()
	}
	return regs
}

func (g *generator) driftingRun(length int, palette []func()) {
	for range length {
		if g.oneIn(32) {
			wordShare := g.wordShare
			g.focus = g.chooseFocus()
			g.wordShare = wordShare
		}
		g.scoped(pick(g, palette...))
	}
}

// choosePalette returns the fragments for a long run, each as often as it is
// wanted. Most are one instruction, and a translator needs no branch for any.
func (g *generator) choosePalette() (palette []func()) {
	add := func(weight int, fragments ...func()) {
		for range weight {
			palette = append(palette, fragments...)
		}
	}
	add(24, g.arithmetic)
	add(g.rng.IntN(3), g.fold)
	add(g.rng.IntN(2), g.refresh)
	add(pick(g, 0, 0, 1), g.constant, g.shiftPair, g.multiplyDivide, g.shortForm)
	add(pick(g, 0, 2, 8), func() { g.access(g.somePointer(), 0) })
	add(g.rng.IntN(2), g.accessThroughTemporary)
	add(pick(g, 0, 0, 0, 0, 6), func() { g.often(func() { g.computeOneRegister(g.source(), g.source()) }) })
	if g.oneIn(3) {
		share := pick(g, 1, 6)
		add(6*share, g.floatArithmetic)
		add(share, g.floatRefresh, g.floatRefresh, g.floatFromInteger)
	}
	return palette
}
