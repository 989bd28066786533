package jit

import (
	"github.com/hashicorp/golang-lru/v2/simplelru"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/mmu"
)

const (
	defaultCacheBlocks = 1 << 17
	// meanInsts bounds the cache's instructions too, for code of long blocks.
	meanInsts = 8
)

// cache holds the translations, and knows which bytes they came from.
type cache struct {
	blocks  *simplelru.LRU[key, *block]
	room    room
	insts   int
	byFrame map[uint64][]*block

	jumps, singles jumpTable
}

func (e *Engine) initCache(capacity int) {
	if capacity <= 0 {
		capacity = defaultCacheBlocks
	}
	// makeRoom chooses the victims, so the LRU itself never overflows. Its only
	// error is a size below 1.
	blocks, _ := simplelru.NewLRU(capacity, func(_ key, b *block) { e.discard(b) })
	e.cache = cache{blocks: blocks, room: newRoom(capacity), byFrame: map[uint64][]*block{}}
	e.cache.jumps.fit(0)
	e.memory.OnCodeWrite(e.invalidate)
}

// Flush drops every translation.
func (e *Engine) Flush() {
	e.dropNativeCode()
	e.cache.blocks.Purge()
}

func (c *cache) table(mode state.Mode) *jumpTable {
	if mode&state.Single == 0 {
		return &c.jumps
	}
	c.singles.fit(0)
	return &c.singles
}

// find returns the block at the PC, or nil after raising a fetch fault.
func (e *Engine) find(single bool) *block {
	pc, mode := e.cpu.PC, e.cpu.Mode
	if single {
		mode |= state.Single
	}
	table := e.cache.table(mode)
	if b := *table.slot(pc); b.runsAt(e.cpu, pc, mode) && !b.HasSecondMapping() {
		return b
	}
	b, trap := e.fetch(pc, mode)
	if b == nil {
		if e.host.Exception(trap, nil) {
			e.Count(pc)
		}
		return nil
	}
	table.fit(e.cache.blocks.Len())
	*table.slot(pc) = b
	return b
}

func (e *Engine) fetch(pc uint64, mode state.Mode) (*block, hart.Trap) {
	mapping, fault := e.hart.MMU().Locate(pc, false)
	if fault != mmu.NoFault {
		return nil, hart.Fault(fault, mmu.Fetch, pc)
	}
	k := key{pc, mapping.Range, mode}
	if b, ok := e.cache.blocks.Get(k); ok {
		if e.secondHalfHolds(&b.Block, false) {
			return b, hart.Trap{}
		}
		e.cache.blocks.Remove(k)
	}
	b, trap := e.translate(pc, mode, mapping, false)
	if b != nil {
		e.cache.room.translated(pc)
		e.makeRoom(len(b.Insts))
		e.insert(b)
	}
	return b, trap
}

// secondHalfHolds checks the mapping of a straddling instruction's second half.
func (e *Engine) secondHalfHolds(b *code.Block, ahead bool) bool {
	if b.Second.Page == 0 {
		return true
	}
	second, _ := e.hart.MMU().Locate((b.PC+2)&e.pcMask, ahead)
	return second == b.Second
}

func (c *cache) hasRoom(insts int) bool {
	return c.blocks.Len() == 0 || c.blocks.Len() < c.room.blocks && c.insts+insts <= meanInsts*c.room.blocks
}

// A part is a run of physical bytes within one page.
type part struct{ pa, size uint64 }

func (p part) frame() uint64        { return p.pa &^ (state.PageSize - 1) }
func (p part) overlaps(q part) bool { return p.pa < q.pa+q.size && q.pa < p.pa+p.size }

// parts yields the bytes that the block was translated from.
func (b *block) parts(yield func(part) bool) {
	start := b.Mapping.Range.Frame() + b.PC%state.PageSize
	if b.Second.Page == 0 {
		yield(part{start, (b.End - b.PC) % state.PageSize})
	} else if yield(part{start, 2}) {
		yield(part{b.Second.Range.Frame() + (b.PC+2)%state.PageSize, 2})
	}
}

func (e *Engine) insert(b *block) {
	e.cpu.Epoch++ // stores that were found plain may no longer be
	e.cache.blocks.Add(b.key(), b)
	e.cache.insts += len(b.Insts)
	for p := range b.parts {
		e.cache.byFrame[p.frame()] = append(e.cache.byFrame[p.frame()], b)
		e.memory.MarkCode(p.pa, p.size, true)
	}
}

// discard undoes every trace of a block that has left the LRU.
func (e *Engine) discard(b *block) {
	e.cpu.Epoch++
	e.cache.insts -= len(b.Insts)
	b.dead = true
	b.unlink()
	e.demote(b)
	if slot := e.cache.table(b.Mode).slot(b.PC); *slot == b {
		*slot = nil
	}
	for p := range b.parts {
		others := without(e.cache.byFrame[p.frame()], b)
		if e.cache.byFrame[p.frame()] = others; len(others) == 0 {
			delete(e.cache.byFrame, p.frame())
		}
		e.memory.MarkCode(p.pa, p.size, false)
		for _, other := range others {
			for q := range other.parts {
				if q.overlaps(p) {
					e.memory.MarkCode(q.pa, q.size, true)
				}
			}
		}
	}
}

// invalidate drops the blocks whose bytes are being overwritten.
func (e *Engine) invalidate(pa, size uint64) {
	written := part{pa, size}
	var stale []*block
	for _, b := range e.cache.byFrame[written.frame()] {
		for p := range b.parts {
			if p.overlaps(written) {
				stale = append(stale, b)
			}
		}
	}
	for _, b := range stale {
		e.native.noteRewrite(b, e.cpu.Executed)
		e.cache.blocks.Remove(b.key())
	}
}
