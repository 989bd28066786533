package jit

// This file notices stores to translated code. Such a store takes this way:
//
//  1. When a block enters the cache, watchBytes has package mem mark its bytes. From
//     then on neither tier can store to them: see mem/marks.go.
//  2. So the store exits, to runSlowPath from closures or to handleInstruction from
//     native code. Both call interpret, and the hart calls mem.Memory.Store.
//  3. If the store changes a marked byte, Store first calls invalidate. That removes
//     each block with such a byte from the LRU, which calls discard for it.
//  4. discard clears the marks and advances the epoch. So interpret does not let the
//     tier resume, and the guest's next instruction comes from the new bytes.
//
// A write by the host or a debugger joins at step 3. That leaves fence.i nothing to do.

import "github.com/rvsim-project/rvsim/internal/state"

// A span is a range of physical addresses within one page.
type span struct{ pa, size uint64 }

func (s span) frame() uint64        { return s.pa &^ (state.PageSize - 1) }
func (s span) overlaps(t span) bool { return s.pa < t.pa+t.size && t.pa < s.pa+s.size }

// spans yields the bytes that the block was translated from. Only an instruction
// that straddles two fetch ranges has two spans.
func (b *block) spans(yield func(span) bool) {
	start := b.Mapping.Range.Frame() + b.PC%state.PageSize
	if b.Second.Page == 0 {
		yield(span{start, (b.End - b.PC) % state.PageSize}) // On RV32, End may have wrapped to 0.
	} else if yield(span{start, 2}) {
		yield(span{b.Second.Range.Frame() + (b.PC+2)%state.PageSize, 2})
	}
}

// watchBytes marks a block's bytes as code.
func (e *Engine) watchBytes(b *block) {
	for s := range b.spans {
		e.cache.byFrame[s.frame()] = append(e.cache.byFrame[s.frame()], b)
		e.memory.MarkCode(s.pa, s.size, true)
	}
}

// unwatchBytes clears the marks of those bytes of a block that no other block shares.
func (e *Engine) unwatchBytes(b *block) {
	for s := range b.spans {
		others := without(e.cache.byFrame[s.frame()], b)
		e.cache.byFrame[s.frame()] = others
		if len(others) == 0 {
			delete(e.cache.byFrame, s.frame())
		}
		e.memory.MarkCode(s.pa, s.size, false)
		for _, other := range others {
			for shared := range other.spans {
				if shared.overlaps(s) {
					e.memory.MarkCode(shared.pa, shared.size, true)
				}
			}
		}
	}
}

// invalidate removes the blocks whose bytes are being overwritten.
func (e *Engine) invalidate(pa, size uint64) {
	written := span{pa, size}
	var stale []*block // Removing a block changes byFrame, so collect them first.
	for _, b := range e.cache.byFrame[written.frame()] {
		for s := range b.spans {
			if s.overlaps(written) {
				stale = append(stale, b)
			}
		}
	}
	for _, b := range stale {
		e.native.noteRewrite(b, e.cpu.Executed)
		e.cache.blocks.Remove(b.key())
	}
}
