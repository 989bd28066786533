package jit

// Linked blocks run without passing through the LRU, so the hottest would seem
// the oldest. This file chooses victims by what they have really done.

import "math"

// candidates is how many of the oldest blocks are compared, if all have run.
const candidates = 8

func (e *Engine) makeRoom(insts int) {
	for !e.cache.hasRoom(insts) {
		victim := e.chooseVictim()
		e.cache.room.evicted(victim.PC)
		e.cache.blocks.Remove(victim.key())
	}
}

// chooseVictim makes each block that it passes over the newest.
func (e *Engine) chooseVictim() (victim *block) {
	var least int64
	for range min(candidates, e.cache.blocks.Len()) {
		k, b, _ := e.cache.blocks.GetOldest()
		runs := e.recentRuns(b)
		if runs <= entryHeat {
			return b
		}
		if e.cache.blocks.Get(k); victim == nil || runs < least {
			victim, least = b, runs
		}
	}
	return victim
}

// recentRuns returns how much heat a block has used since it was last asked.
// Native code counts nothing, so it is cut off until Go next enters it.
func (e *Engine) recentRuns(b *block) int64 {
	var entries uint64
	for _, u := range b.units {
		entries += u.entries
	}
	runs := b.seenHeat - b.heat
	if runs < 0 || b.hooked {
		runs = refreshHeat // it has been warmed again, or has no heat to use
	}
	if entries != b.seenEntries {
		runs = math.MaxInt64
		for _, u := range b.units {
			e.native.runtime.Isolate(u.code)
		}
	}
	b.seenHeat, b.seenEntries = b.heat, entries
	return runs
}
