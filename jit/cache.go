package jit

// This file finds blocks, and adds them to the cache and removes them from it.

import (
	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/closure"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/mmu"
)

const defaultCacheBlocks = 1 << 17

// cache holds the translated blocks.
type cache struct {
	// blocks calls Engine.discard for each block that is removed from it.
	blocks *simplelru.LRU[key, *block]
	limit  sizeLimit
	// insts is the number of instructions in all the blocks.
	insts int
	// byFrame lists the blocks that have bytes in each frame, or physical page.
	byFrame map[uint64][]*block
	// singles is the jump table for blocks whose mode has state.Single. Most runs have
	// none, so it is made on first use.
	singles *closure.JumpTable
}

func (e *Engine) initCache(capacity int) {
	if capacity <= 0 {
		capacity = defaultCacheBlocks
	}
	// evictFor chooses the victims, so the LRU itself never overflows. NewLRU fails
	// only for a size below 1.
	blocks, _ := simplelru.NewLRU(capacity, func(_ key, b *block) { e.discard(b) })
	e.cache = cache{blocks: blocks, limit: newSizeLimit(capacity), byFrame: map[uint64][]*block{}}
	e.memory.OnCodeWrite(e.invalidate)
}

// Flush drops every translation.
func (e *Engine) Flush() {
	e.dropNativeCode()
	e.cache.blocks.Purge()
}

// jumpTable returns the table that stands in front of the cache for blocks of a mode.
func (e *Engine) jumpTable(mode state.Mode) *closure.JumpTable {
	if mode&state.Single == 0 {
		return &e.closures.Jumps
	}
	if e.cache.singles == nil {
		e.cache.singles = new(closure.NewJumpTable())
	}
	return e.cache.singles
}

// find returns the block at the PC, which it translates if need be. If the first
// instruction cannot be fetched, it gives the host the exception and returns nil.
func (e *Engine) find(single bool) *block {
	pc, mode := e.cpu.PC, e.cpu.Mode
	if single {
		mode |= state.Single
	}
	table := e.jumpTable(mode)
	if b := table.Candidate(pc); b.RunsAt(e.cpu, pc, mode) && !b.HasSecondMapping() {
		return blockOf(b)
	}
	b, trap := e.fetch(pc, mode)
	if b == nil {
		counts := e.host.Exception(trap, nil)
		if counts {
			e.Count(pc)
		}
		return nil
	}
	table.Grow(e.cache.blocks.Len())
	table.Put(&b.closureBlock)
	return b
}

// fetch is the slow path of find. It maps pc as an instruction fetch does, and
// returns the cached block or a new one, or else nil and the trap.
func (e *Engine) fetch(pc uint64, mode state.Mode) (*block, hart.Trap) {
	mapping, fault := e.hart.MMU().Locate(pc, false)
	if fault != mmu.NoFault {
		return nil, hart.Fault(fault, mmu.Fetch, pc)
	}
	k := key{pc, mapping.Range, mode}
	if b, ok := e.cache.blocks.Get(k); ok {
		second := e.locateSecondHalf(&b.Block, false)
		if second == b.Second {
			return b, hart.Trap{}
		}
		e.cache.blocks.Remove(k)
	}
	b, trap := e.translate(pc, mode, mapping, false)
	if b != nil {
		e.cache.limit.noteTranslation(pc)
		e.evictFor(len(b.Insts))
		e.insert(b)
	}
	return b, trap
}

// locateSecondHalf returns what b.Second would be if b were translated now. The
// key does not cover that mapping, so b is stale if the two differ. Unless ahead is
// set, the lookup may fill the TLB, as a fetch does.
func (e *Engine) locateSecondHalf(b *code.Block, ahead bool) state.Mapping {
	if b.Second.Page == 0 {
		return b.Second
	}
	second, _ := e.hart.MMU().Locate((b.PC+2)&e.pcMask, ahead)
	return second
}

// insert adds a new block to the cache, which must have space for it.
func (e *Engine) insert(b *block) {
	// Native code that waits at an exit may have found, with a guard for its later
	// stores, that these bytes hold no code. So it must not resume.
	e.cpu.Epoch++
	e.cache.blocks.Add(b.key(), b)
	e.cache.insts += len(b.Insts)
	e.watchBytes(b)
}

// discard removes every reference to a block that has left the LRU.
func (e *Engine) discard(b *block) {
	e.cpu.Epoch++
	e.cache.insts -= len(b.Insts)
	b.Discard()
	e.dropRegionsOf(b)
	e.jumpTable(b.Mode).Remove(&b.closureBlock)
	e.unwatchBytes(b)
}
