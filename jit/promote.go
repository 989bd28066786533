package jit

// This file decides when a block is promoted to native code.

import (
	"errors"
	"slices"

	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

const (
	// promoteHeat is about as many runs as closures manage in the time of compiling.
	promoteHeat = 256
	// putOffHeat is how many more a block waits when too much has been compiled.
	putOffHeat = 1024
	// Beyond so many hot blocks, closures miss the host's caches and are not worth keeping.
	maxPutOff = 1024
	// entryHeat is how many runs a way through the engine is worth.
	entryHeat = 4
	// refreshHeat is how often a linked block runs between visits to the LRU.
	refreshHeat = 1 << 12

	// What compiling takes, for a unit and for each instruction in it, in
	// instructions run as closures.
	unitCost, instCost = 1 << 14, 256
	// exitCost is what a way out of native code and back takes.
	exitCost = 64
	// Beyond a first allowance, compiling may take this share of the instructions
	// so far. So the hottest code comes first while a large program starts.
	firstAllowance, compileShare = 1 << 21, 4

	// Each rewrite of code that had only just been compiled doubles the wait for the next promotion.
	maxRewrites     = 12
	maxRewrittenPCs = 1 << 12
)

// promoter is the engine's native tier.
type promoter struct {
	layout  *state.Layout
	options Options
	runtime *native.Runtime // nil until the first promotion
	off     bool
	units   map[*native.Code]*unit
	planner region.Planner
	found   map[uint64]*block // by PC, for the region being planned
	perfMap perfMap

	rewrites   map[uint64]uint8 // by PC
	gp         uint64           // in all code, while gpChanges allows
	spent      uint64           // on compiling
	putOff     int              // blocks so far
	gpChanges  int
	farGuards  int          // that failed for addresses above the flat window
	lastExit   *native.Exit // if it was a jump, and nothing has run since
	stalledFor uint64       // the instruction, counted from 1, that native code has refused
}

// promotion is what decides a block's tier and its stay in the cache.
type promotion struct {
	entry       *unit   // that starts here
	units       []*unit // that hold the block
	seenHeat    int64   // at the last threat of eviction
	seenEntries uint64  // likewise, the sum over units
	rebuilds    uint8   // of entry
	putOff      bool    // when it was last hot
	unproven    bool    // the code here has been rewritten, and has not been hot since
}

func newPromoter(layout *state.Layout, options Options) promoter {
	return promoter{layout: layout, options: options, off: options.Closures || !native.HasBackEnd && !options.Eager}
}

func (p *promoter) close() error {
	if p.runtime == nil {
		return nil
	}
	return errors.Join(p.runtime.Close(), p.perfMap.close())
}

// passesEngine reports whether nothing may lead to the block but the run loop.
func (b *block) passesEngine() bool { return b.hooked || b.HasSecondMapping() }

func (b *block) isCompilable() bool {
	return !b.hooked && b.Mode&state.Single == 0 && (b.Ending != code.Branches || !misaligned(b.Target, b.Mode))
}

// warm gives a block the number of runs that it has to wait as closures.
func (e *Engine) warm(b *block) {
	p := &e.native
	rewrites := p.rewrites[b.PC]
	switch {
	case b.passesEngine():
	case p.off || !b.isCompilable():
		b.heat = refreshHeat
	case p.options.Eager && rewrites <= 2:
		b.heat = 0
	default:
		b.heat = promoteHeat << (max(rewrites, 1) - 1)
	}
	b.seenHeat = b.heat
}

func (p *promoter) noteRewrite(b *block, now uint64) {
	if len(b.units) == 0 {
		return
	}
	if len(p.rewrites) == maxRewrittenPCs {
		clear(p.rewrites)
	}
	if slices.ContainsFunc(b.units, func(u *unit) bool { return now < u.paidOffAt }) {
		p.rewrites[b.PC] = min(p.rewrites[b.PC]+1, maxRewrites)
	} else {
		p.rewrites[b.PC] = max(p.rewrites[b.PC]/2, 1)
	}
}

// runBlock runs from b, which the budget covers, on the best tier that it has.
func (e *Engine) runBlock(b *block, budget int64) {
	p := &e.native
	last := p.lastExit
	p.lastExit = nil
	if b.heat == 0 && budget >= region.MaxPath && p.stalledFor != e.cpu.Executed+1 {
		if b.entry == nil || !e.gpHolds() {
			e.promote(b)
		}
		if b.entry != nil {
			e.runNative(b.entry, last)
			return
		}
	}
	if last != nil {
		p.spent -= min(p.spent, exitCost) // compiling would have saved that
	}
	b.heat = max(b.heat-entryHeat, 0)
	e.runClosures(b, budget)
}

// promote compiles a region from a block whose heat has run out, or warms it again.
func (e *Engine) promote(b *block) {
	p := &e.native
	if b.passesEngine() {
		return
	}
	e.cache.blocks.Get(b.key())
	b.heat, b.seenHeat, b.unproven = refreshHeat, 0, false
	if p.off || !b.isCompilable() || !e.startRuntime() {
		return
	}
	if !e.mayAfford(b) {
		b.heat = putOffHeat
		return
	}
	if e.gpHolds(); !e.mayCompile(b) {
		if p.gpChanges++; !p.fixesGP() {
			e.dropNativeCode()
		}
		return
	}
	err := e.compile(b)
	if errors.Is(err, native.ErrFull) {
		e.dropNativeCode()
		err = e.compile(b)
	}
	if err != nil {
		e.giveUp(err)
	}
}

// mayAfford puts a block off at most once.
func (e *Engine) mayAfford(b *block) bool {
	p := &e.native
	b.putOff = !b.putOff && !p.options.Eager && p.putOff < maxPutOff && p.spent > firstAllowance+e.cpu.Executed/compileShare
	if b.putOff {
		p.putOff++
	}
	return !b.putOff
}

func (e *Engine) startRuntime() bool {
	p := &e.native
	if p.runtime == nil {
		var err error
		if p.runtime, err = native.New(p.layout, e.params.XLEN); err != nil {
			e.giveUp(err)
		}
		p.units, p.found, p.rewrites = map[*native.Code]*unit{}, map[uint64]*block{}, map[uint64]uint8{}
	}
	return !p.off
}

func (e *Engine) giveUp(cause error) {
	e.native.off = true
	e.dropNativeCode()
	e.host.Warn("running on closures alone, which is slower: " + cause.Error())
}
