package jit

// This file chooses the blocks to evict. Linked blocks run without passing through
// the LRU, so the hottest would seem to be the oldest. The choice among the oldest
// blocks therefore goes by how often they have really run.

import "math"

const (
	// maxCandidates is how many of the oldest blocks are compared, if all have run lately.
	maxCandidates = 8
	// instsPerBlock is the mean length that the limit allows for. It bounds the size of
	// a cache that is full of long blocks.
	instsPerBlock = 8
)

// hasSpaceFor reports whether a block of so many instructions fits without an eviction.
func (c *cache) hasSpaceFor(insts int) bool {
	return c.blocks.Len() == 0 || c.blocks.Len() < c.limit.blocks && c.insts+insts <= instsPerBlock*c.limit.blocks
}

// evictFor evicts blocks until one of so many instructions fits.
func (e *Engine) evictFor(insts int) {
	for !e.cache.hasSpaceFor(insts) {
		victim := e.chooseVictim()
		e.cache.limit.noteEviction(victim.PC)
		e.cache.blocks.Remove(victim.key())
	}
}

// chooseVictim returns the oldest block that has hardly run since it was last a
// candidate, or else the candidate that has run least. Each block that it passes
// over becomes the newest in the LRU.
func (e *Engine) chooseVictim() (victim *block) {
	var fewestRuns int64
	for range min(maxCandidates, e.cache.blocks.Len()) {
		_, b, _ := e.cache.blocks.GetOldest()
		runs := e.takeRecentRuns(b)
		if runs <= runLoopEntryRuns {
			return b
		}
		e.cache.makeNewest(b)
		if victim == nil || runs < fewestRuns {
			victim, fewestRuns = b, runs
		}
	}
	return victim
}

func (c *cache) makeNewest(b *block) { c.blocks.Get(b.key()) }

// takeRecentRuns estimates how often a block has run since the last call for it,
// and starts a new measurement.
//
// Closures show their runs in the countdown. Native code counts nothing, so the
// links into the block's regions are cut. If those regions are still in use, the
// run loop soon enters them again, and that is counted.
func (e *Engine) takeRecentRuns(b *block) int64 {
	var entries uint64
	for _, r := range b.regions {
		entries += r.entries
	}
	runs := b.sampledCountdown - b.Countdown
	if runs < 0 || b.hooked {
		// The countdown has run out and started again, or a hook keeps it at zero.
		runs = refreshRuns
	}
	if entries != b.sampledEntries {
		runs = math.MaxInt64
		for _, r := range b.regions {
			e.native.runtime.Isolate(r.code)
		}
	}
	b.sampledCountdown, b.sampledEntries = b.Countdown, entries
	return runs
}
