package jit

// This file notices stores to translated code. Guest memory has a mark for each
// byte of a cached block, and calls invalidate when a marked byte is written.

import "github.com/rvsim-project/rvsim/internal/state"

// A span is a range of physical addresses within one page.
type span struct{ pa, size uint64 }

func (s span) frame() uint64        { return s.pa &^ (state.PageSize - 1) }
func (s span) overlaps(t span) bool { return s.pa < t.pa+t.size && t.pa < s.pa+s.size }

// spans yields the bytes that the block was translated from. Only an instruction
// that straddles two pages has two spans.
func (b *block) spans(yield func(span) bool) {
	start := b.Mapping.Range.Frame() + b.PC%state.PageSize
	if b.Second.Page == 0 {
		yield(span{start, (b.End - b.PC) % state.PageSize})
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
