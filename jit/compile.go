package jit

// This file compiles regions, and drops them.

import (
	"maps"
	"slices"

	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
	"github.com/rvsim-project/rvsim/mmu"
)

// The planner avoids copying a block that enoughCopies regions already hold. The
// number is lower for a block that starts a region, since others can jump to it.
const enoughCopies, enoughCopiesOfEntry = 6, 2

// A compiledRegion is the native code of a region, and the blocks that it was made from.
type compiledRegion struct {
	code *native.Code
	// blocks starts with the region's entry.
	blocks []*block
	// entries is how often the run loop has entered the code.
	entries uint64
	// paidOffAt is the earliest instruction count at which the code can have saved as
	// much time as compiling it took.
	paidOffAt uint64
}

func (r *compiledRegion) entry() *block { return r.blocks[0] }

// compile plans and compiles a region that starts at b.
func (e *Engine) compile(b *block) error {
	n := &e.native
	clear(n.found)
	n.found[b.PC] = b
	plan := n.planner.Plan(&b.Block, e.findForPlanner, region.Assumptions{
		XLEN: e.params.XLEN, Unaligned: e.params.Unaligned, LRSCGrain: e.params.LRSCGrain,
		Flat:    b.Mode&state.FlatData != 0 && n.highGuardFailures < maxHighGuardFailures,
		FixedGP: n.assumesGP(), GP: n.gp, Target: e.target(),
	})
	compiled, err := n.runtime.Compile(plan, e.codeAt)
	if err != nil {
		return err
	}
	r, cost := &compiledRegion{code: compiled}, uint64(regionCost)
	for _, used := range plan.Blocks {
		cost += instCost * uint64(len(used.Insts))
		member := n.found[used.PC]
		if slices.Contains(member.regions, r) {
			continue // The plan has several copies of this block.
		}
		member.regions = append(member.regions, r)
		r.blocks = append(r.blocks, member)
		if member.entryOf == nil {
			// The block needs a region of its own only if it stays hot outside this one.
			e.resetCountdown(member)
		}
	}
	r.paidOffAt = e.cpu.Executed + cost
	n.compileCost += cost
	n.regions[compiled] = r
	// With a countdown of zero, closures return to the run loop, which enters the region.
	b.entryOf, b.Countdown = r, 0
	if n.options.PerfMap {
		e.addToPerfMap(r)
	}
	return nil
}

// findForPlanner returns the block at pc, or nil if it may not join the region
// that is being planned. Asking again gives the same block.
func (e *Engine) findForPlanner(pc uint64) *code.Block {
	b, known := e.native.found[pc]
	if !known {
		b = e.findAhead(pc)
		e.native.found[pc] = b
	}
	if b == nil {
		return nil
	}
	b.EnoughCopies = len(b.regions) >= enoughCopies || b.entryOf != nil && len(b.regions) >= enoughCopiesOfEntry
	return &b.Block
}

// findAhead returns the block at pc in the present mode, or nil if there is none
// that may join a region. The guest may never get there, so nothing that it can see
// changes. Only an eager engine translates a block that is not in the cache.
func (e *Engine) findAhead(pc uint64) *block {
	mode := e.cpu.Mode
	mapping, fault := e.hart.MMU().Locate(pc, true)
	if fault != mmu.NoFault {
		return nil
	}
	b, cached := e.cache.blocks.Peek(key{pc, mapping.Range, mode})
	if !cached && e.native.options.Eager && e.cache.hasSpaceFor(code.MaxInsts) {
		b, _ = e.translate(pc, mode, mapping, true)
		if b != nil {
			e.insert(b)
		}
	}
	if b == nil || b.rewritten || !b.isCompilable() || e.native.breaksGPAssumption(b) || e.isFasterOnClosures(b) {
		return nil
	}
	if second := e.locateSecondHalf(&b.Block, true); second != b.Second {
		return nil
	}
	return b
}

// codeAt returns native code that probably starts at pc, or nil. The runtime checks
// it before it makes a link.
func (e *Engine) codeAt(pc uint64) *native.Code {
	b := e.closures.Jumps.Candidate(pc)
	if !b.RunsAt(e.cpu, pc, e.cpu.Mode) || blockOf(b).entryOf == nil {
		return nil
	}
	return blockOf(b).entryOf.code
}

// drop frees regions. Their entry blocks run as closures until they are hot again.
func (e *Engine) drop(regions ...*compiledRegion) {
	codes := make([]*native.Code, len(regions))
	for i, r := range regions {
		codes[i] = r.code
		delete(e.native.regions, r.code)
		for _, b := range r.blocks {
			b.regions = without(b.regions, r)
		}
		r.entry().entryOf = nil
		e.resetCountdown(r.entry())
	}
	e.native.runtime.Free(codes...)
	e.cpu.Epoch++
}

// dropRegionsOf drops every region that holds a block.
func (e *Engine) dropRegionsOf(b *block) {
	if len(b.regions) > 0 {
		e.drop(slices.Clone(b.regions)...)
	}
}

// dropNativeCode drops every region.
func (e *Engine) dropNativeCode() {
	if regions := e.native.regions; len(regions) > 0 {
		e.drop(slices.Collect(maps.Values(regions))...)
	}
}
