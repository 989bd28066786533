package jit

// This file compiles regions, and drops them when one of their blocks goes.

import (
	"maps"
	"slices"

	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
	"github.com/rvsim-project/rvsim/mmu"
)

// A block in so many units is crowded, and sooner if it starts one.
const crowd, crowdAtEntry = 6, 2

// A unit is a compiled region, and the blocks that it depends on.
type unit struct {
	code      *native.Code
	blocks    []*block // the first is its entry
	entries   uint64   // from Go
	paidOffAt uint64   // the count by which compiling it can have been worthwhile
}

func (e *Engine) compile(b *block) error {
	p := &e.native
	clear(p.found)
	p.found[b.PC] = b
	find := func(pc uint64) *code.Block {
		other, known := p.found[pc]
		if !known {
			other = e.peek(pc)
			p.found[pc] = other
		}
		if other == nil {
			return nil
		}
		other.EnoughCopies = len(other.units) >= crowd || other.entry != nil && len(other.units) >= crowdAtEntry
		return &other.Block
	}
	plan := p.planner.Plan(&b.Block, find, region.Assumptions{
		XLEN: e.params.XLEN, Unaligned: e.params.Unaligned, LRSCGrain: e.params.LRSCGrain,
		Flat:    b.Mode&state.FlatData != 0 && p.farGuards < maxFarGuards,
		FixedGP: p.fixesGP(), GP: p.gp, Convention: native.Convention,
	})
	compiled, err := p.runtime.Compile(plan, e.codeAt)
	if err != nil {
		return err
	}
	u, cost := &unit{code: compiled}, uint64(unitCost)
	for _, used := range plan.Blocks {
		cost += instCost * uint64(len(used.Insts))
		if member := p.found[used.PC]; !slices.Contains(member.units, u) {
			member.units, u.blocks = append(member.units, u), append(u.blocks, member)
			if member.entry == nil {
				e.warm(member)
			}
		}
	}
	u.paidOffAt, p.spent = e.cpu.Executed+cost, p.spent+cost
	b.entry, b.heat, p.units[compiled] = u, 0, u
	if p.options.PerfMap {
		e.describe(u)
	}
	return nil
}

// codeAt returns native code that is likely to be for pc, or nil.
func (e *Engine) codeAt(pc uint64) *native.Code {
	if b := *e.cache.jumps.slot(pc); b.runsAt(e.cpu, pc, e.cpu.Mode) && b.entry != nil {
		return b.entry.code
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
	b, ok := e.cache.blocks.Peek(key{pc, mapping.Range, mode})
	if !ok && e.native.options.Eager && e.cache.hasRoom(code.MaxInsts) {
		if b, _ = e.translate(pc, mode, mapping, true); b != nil {
			e.insert(b)
		}
	}
	if b == nil || b.unproven || !e.mayCompile(b) || !e.secondHalfHolds(&b.Block, true) {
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
