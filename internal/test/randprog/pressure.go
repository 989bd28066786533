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

// The preferences say which registers and operations a stretch of code favours. Their
// sets stand for x and f registers alike.
type preferences struct {
	// Most instructions use the working registers. The inputs are read often, and
	// seldom written.
	working, inputs regSet
	// wordShare is the percentage of integer operations that are on words, on RV64.
	wordShare int
}

// choosePreferences picks anything from a handful of registers to more than any host has.
func (g *generator) choosePreferences() (p preferences) {
	for range pick(g, 5, 12, 24, 100) {
		p.working |= g.member(writable).set()
	}
	// What one stretch has made is often what the next one reads.
	for range g.rng.IntN(4) {
		p.inputs |= pick(g, g.member(g.working), pick(g, g.recent[:]...)).set()
	}
	if g.XLEN == 64 {
		p.wordShare = pick(g, 0, 30, 80, 100, 100)
	}
	return p
}

// longRun writes one or more straight stretches, whose preferences change now and
// then. Their lengths are mostly near the engines' limits.
func (g *generator) longRun() {
	g.pointers = append(slices.Clip(g.pointers), pick(g, g.somePointer, g.rarelyBadPointer)())
	choices := g.chooseRunFragments()
	for range g.between(1, 3) {
		length := pick(g, g.between(8, blockLimit), blockLimit+g.between(-8, 8), g.between(blockLimit, 2*blockLimit),
			g.between(blockLimit, 2*blockLimit), g.between(2*blockLimit, pathLimit+blockLimit))
		length = min(length, max(g.longLeft, 4))
		g.longLeft -= length
		waiting := g.makeLongLivedValues()
		g.mixedRun(length, choices)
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
	g.mixedRun(g.between(0, 24), choices)
}

// makeLongLivedValues reserves a few results. They then stay live through a stretch
// that needs the host's registers for other values.
func (g *generator) makeLongLivedValues() (regs regSet) {
	for range g.rng.IntN(5) {
		rd := g.take()
		g.compute(rd, g.checksum, g.source())
		regs |= rd.set()
	}
	return regs
}

func (g *generator) mixedRun(length int, choices []func()) {
	for range length {
		if g.oneIn(32) {
			wordShare := g.wordShare
			g.preferences = g.choosePreferences()
			g.wordShare = wordShare
		}
		g.scoped(pick(g, choices...))
	}
}

// chooseRunFragments returns the fragments for a long run, each as often as it is
// wanted. Most are one instruction, and a translator needs no branch for any.
func (g *generator) chooseRunFragments() (choices []func()) {
	add := func(weight int, fragments ...func()) {
		for range weight {
			choices = append(choices, fragments...)
		}
	}
	add(24, g.arithmetic)
	add(g.rng.IntN(3), g.observeRecent)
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
	return choices
}
