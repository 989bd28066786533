package jit

import "github.com/rvsim-project/rvsim/internal/state"

// refreshHeat is how often a linked block runs between visits to the LRU.
const refreshHeat = 1 << 12

type promoter struct{}

// promotion is what decides a block's tier and its stay in the cache.
type promotion struct {
	lastHeat int64 // at the last threat of eviction
}

func newPromoter(*state.Layout, Options) promoter { return promoter{} }
func (p *promoter) close() error                  { return nil }
func (p *promoter) noteRewrite(*block)            {}
func (e *Engine) dropNativeCode()                 {}
func (e *Engine) demote(*block)                   {}

func (e *Engine) warm(b *block) {
	if !b.hooked && b.Second.Page == 0 {
		b.heat = refreshHeat
	}
	b.lastHeat = b.heat
}

func (e *Engine) reprieve(b *block) bool {
	ran := b.heat != b.lastHeat
	b.lastHeat = b.heat
	return ran
}

func (e *Engine) runBlock(b *block, budget int64) {
	if b.heat == 0 {
		e.cache.blocks.Get(b.key())
		e.warm(b)
	}
	e.runClosures(b, budget)
}
