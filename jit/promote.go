package jit

// This file decides when a block is promoted to native code, and takes that away again.

import (
	"errors"
	"maps"
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
	"github.com/rvsim-project/rvsim/mmu"
)

const (
	// promoteHeat is about as many runs as closures manage in the time of compiling.
	promoteHeat = 1024
	// entryHeat is how many runs a way through the engine is worth.
	entryHeat = 8
	// refreshHeat is how often a linked block runs between visits to the LRU.
	refreshHeat = 1 << 12

	// unitCost is what any compilation takes, in instructions run as closures.
	unitCost = 1 << 14

	// Each rewrite of code that had only just been compiled doubles the wait for the next promotion.
	maxRewrites     = 12
	maxRewrittenPCs = 1 << 12

	// maxGPChanges is how often gp may change before it is no longer taken as fixed.
	maxGPChanges = 4
)

// promoter is the engine's native tier.
type promoter struct {
	layout  *state.Layout
	options Options
	runtime *native.Runtime // nil until the first promotion
	off     bool
	units   map[*native.Code]*unit
	perfMap perfMap

	rewrites   map[uint64]uint8 // by PC
	gp         uint64           // in all code, while gpChanges allows
	gpChanges  int
	farGuards  int          // that failed for addresses above the flat window
	unlinked   *native.Exit // the last exit, if the next entry may be linked to it
	stalledFor uint64       // the instruction, counted from 1, that native code has refused
}

// A unit is a compiled region, and the blocks that it depends on.
type unit struct {
	code      *native.Code
	blocks    []*block // the first is its entry
	entries   uint64   // from Go
	paidOffAt uint64   // the count by which compiling it can have been worthwhile
}

// promotion is what decides a block's tier and its stay in the cache.
type promotion struct {
	entry    *unit   // that starts here
	units    []*unit // that hold the block
	lastUse  uint64  // what reprieve saw last
	rebuilds uint8   // of entry
	unproven bool    // the code here has been rewritten, and has not been hot since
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
func (b *block) passesEngine() bool { return b.hooked || b.Second.Page != 0 }

func (b *block) isCompilable() bool {
	return !b.passesEngine() && b.Mode&state.Single == 0 && (b.Ending != code.Branches || !misaligned(b.Target, b.Mode))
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
	b.lastUse = b.use()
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
	unlinked := p.unlinked
	p.unlinked = nil
	if b.heat == 0 && budget >= region.MaxPath && p.stalledFor != e.cpu.Executed+1 {
		if b.entry == nil || !e.gpHolds() {
			e.promote(b)
		}
		if b.entry != nil {
			e.runNative(b.entry, unlinked)
			return
		}
	}
	b.heat = max(b.heat-entryHeat, 0)
	e.runClosures(b, budget)
}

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

// promote compiles a region from a block whose heat has run out, or warms it again.
func (e *Engine) promote(b *block) {
	p := &e.native
	if b.passesEngine() {
		return
	}
	e.cache.blocks.Get(b.key())
	b.heat, b.unproven = refreshHeat, false
	if p.off || !b.isCompilable() || !e.startRuntime() {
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

func (e *Engine) startRuntime() bool {
	p := &e.native
	if p.runtime == nil {
		var err error
		if p.runtime, err = native.New(p.layout, e.params.XLEN); err != nil {
			e.giveUp(err)
		}
		p.units, p.rewrites = map[*native.Code]*unit{}, map[uint64]uint8{}
	}
	return !p.off
}

func (e *Engine) giveUp(cause error) {
	e.native.off = true
	e.dropNativeCode()
	e.host.Warn("running on closures alone, which is slower: " + cause.Error())
}

func (e *Engine) compile(b *block) error {
	p := &e.native
	owners := map[*code.Block]*block{&b.Block: b}
	find := func(pc uint64) *code.Block {
		other := e.peek(pc)
		if other == nil {
			return nil
		}
		owners[&other.Block] = other
		return &other.Block
	}
	plan := region.Plan(&b.Block, find, region.Assumptions{
		XLEN: e.params.XLEN, Unaligned: e.params.Unaligned, LRSCGrain: e.params.LRSCGrain,
		Flat:    b.Mode&state.FlatData != 0 && p.farGuards < maxFarGuards,
		FixedGP: p.fixesGP(), GP: p.gp, Convention: native.Convention,
	})
	compiled, err := p.runtime.Compile(plan)
	if err != nil {
		return err
	}
	u := &unit{code: compiled, paidOffAt: e.cpu.Executed + unitCost}
	for _, used := range plan.Blocks {
		u.paidOffAt += promoteHeat / 4 * uint64(len(used.Insts))
		if member := owners[used]; !slices.Contains(member.units, u) {
			member.units, u.blocks = append(member.units, u), append(u.blocks, member)
			if member.entry == nil {
				e.warm(member)
			}
		}
	}
	b.entry, b.heat, p.units[compiled] = u, 0, u
	if p.options.PerfMap {
		e.describe(u)
	}
	return nil
}

// peek returns the block at pc in the present mode, if it may join a region.
// The guest may never get there, so nothing that it can see changes.
func (e *Engine) peek(pc uint64) *block {
	mode := e.cpu.Mode
	mapping, fault := e.hart.MMU().Locate(pc, true)
	if fault != mmu.NoFault {
		return nil
	}
	b, ok := e.cache.blocks.Peek(key{pc, mapping.Window, mode})
	if !ok && e.native.options.Eager && e.cache.hasRoom(code.MaxInsts) {
		if b, _ = e.translate(pc, mode, mapping, true); b != nil {
			e.insert(b)
		}
	}
	if b == nil || b.unproven || !e.mayCompile(b) {
		return nil
	}
	return b
}

// drop frees units. Their entries have to get hot again.
func (e *Engine) drop(units ...*unit) {
	codes := make([]*native.Code, len(units))
	for i, u := range units {
		codes[i] = u.code
		delete(e.native.units, u.code)
		for _, b := range u.blocks {
			b.units = without(b.units, u)
		}
		u.blocks[0].entry = nil
		e.warm(u.blocks[0])
	}
	e.native.runtime.Free(codes...)
	e.cpu.Epoch++
}

// demote drops the native code that depends on a block.
func (e *Engine) demote(b *block) {
	if len(b.units) > 0 {
		e.drop(slices.Clone(b.units)...)
	}
}

func (e *Engine) dropNativeCode() {
	if units := e.native.units; len(units) > 0 {
		e.drop(slices.Collect(maps.Values(units))...)
	}
}

// use changes whenever the block has run as closures, or Go has entered its code.
func (b *block) use() uint64 {
	sum := uint64(b.heat) << 32
	for _, u := range b.units {
		sum += u.entries
	}
	return sum
}

// reprieve reports whether a block has run since its last threat of eviction.
// Native code counts nothing, so it is cut off until Go next enters it.
func (e *Engine) reprieve(b *block) bool {
	last := b.lastUse
	if b.lastUse = b.use(); b.lastUse == last {
		return false
	}
	for _, u := range b.units {
		e.native.runtime.Isolate(u.code)
	}
	return true
}
