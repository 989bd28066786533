package jit

// This file decides when a block is promoted to native code.

import (
	"errors"
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native"
)

// These are amounts of a block's countdown, in runs of the block as closures.
const (
	// promotionRuns is how long a new block waits for promotion. So many runs take
	// about as long as compiling it.
	promotionRuns = 256
	// postponementRuns is how much longer it waits if too much has been compiled lately.
	postponementRuns = 1024
	// refreshRuns is the countdown of a block that stays on closures. Each time that it
	// runs out, the block becomes the newest in the LRU.
	refreshRuns = 1 << 12
	// runLoopEntryRuns is what an entry from the run loop takes off the countdown. It
	// is slower than an entry through a link, which takes 1.
	runLoopEntryRuns = 4
)

// These are estimates of time, in instructions run as closures.
const (
	// Compiling takes regionCost, and instCost for each instruction of the region.
	regionCost, instCost = 1 << 14, 256
	// exitCost is the time of leaving native code and entering it again.
	exitCost = 64
	// Promotions are postponed once compiling has taken more than initialAllowance
	// plus the instructions so far, divided by allowanceDivisor. So while a large
	// program starts, its hottest code is compiled first.
	initialAllowance, allowanceDivisor = 1 << 21, 4
)

const (
	// maxPostponements bounds the postponements of all blocks together. More hot blocks
	// than this miss the host's caches as closures, so compiling them pays at once.
	maxPostponements = 1024

	// maxRewrites bounds each count in nativeTier.rewrites, and maxRewrittenPCs their number.
	maxRewrites     = 12
	maxRewrittenPCs = 1 << 12
	// maxEagerRewrites is the count above which even an eager engine makes a block wait.
	maxEagerRewrites = 2
)

// promotion is what decides a block's tier, and how long it stays in the cache.
type promotion struct {
	// entryOf is the region that starts at the block, or nil.
	entryOf *compiledRegion
	// regions lists every region that holds the block.
	regions []*compiledRegion
	// sampledCountdown and sampledEntries are where the measurement of takeRecentRuns
	// started: the block's countdown, and the sum of its regions' entries.
	sampledCountdown int64
	sampledEntries   uint64
	// rebuilds is how often the region that starts at the block has been rebuilt.
	rebuilds uint8
	// hooked means that Host.Reach must be called before the block runs.
	hooked bool
	// postponed means that the block's last promotion was postponed.
	postponed bool
	// rewritten means that compiled code at this address has been overwritten, and that
	// this block has not yet become hot. Until it does, no region takes it in.
	rewritten bool
}

// needsRunLoop reports whether every entry to the block must come from the run loop.
// That calls its hook, or checks the second page of an instruction that straddles two.
func (b *block) needsRunLoop() bool { return b.hooked || b.HasSecondMapping() }

// isCompilable reports whether native code can run the block.
func (b *block) isCompilable() bool {
	branchMayTrap := b.Ending == code.Branches && code.IsMisaligned(b.Target, b.Mode)
	return !b.hooked && b.Mode&state.Single == 0 && !branchMayTrap
}

// resetCountdown sets how often a block runs as closures before promote is called for it.
func (e *Engine) resetCountdown(b *block) {
	n := &e.native
	rewrites := n.rewrites[b.PC]
	switch {
	case b.needsRunLoop():
		// The countdown stays at zero, so no link or indirect jump enters the block.
	case n.off || !b.isCompilable():
		b.Countdown = refreshRuns
	case n.options.Eager && rewrites <= maxEagerRewrites:
		b.Countdown = 0
	default:
		b.Countdown = promotionRuns << (max(rewrites, 1) - 1)
	}
	b.sampledCountdown = b.Countdown
}

// noteRewrite records that a block is being overwritten; now is the instruction count.
// If compiling the block has not yet paid off, the count of rewrites at its address
// rises, and with it the wait for the next promotion. Otherwise that count is halved.
func (n *nativeTier) noteRewrite(b *block, now uint64) {
	if len(b.regions) == 0 {
		return
	}
	if len(n.rewrites) == maxRewrittenPCs {
		clear(n.rewrites)
	}
	if slices.ContainsFunc(b.regions, func(r *compiledRegion) bool { return now < r.paidOffAt }) {
		n.rewrites[b.PC] = min(n.rewrites[b.PC]+1, maxRewrites)
	} else {
		n.rewrites[b.PC] = max(n.rewrites[b.PC]/2, 1)
	}
}

// promote handles a block whose countdown has run out. It compiles a region that
// starts at the block, or else gives the block a new countdown.
func (e *Engine) promote(b *block) {
	n := &e.native
	if b.needsRunLoop() {
		return
	}
	e.cache.makeNewest(b)
	// A sample below the countdown tells takeRecentRuns that the countdown has run out.
	b.Countdown, b.sampledCountdown, b.rewritten = refreshRuns, 0, false
	if n.off || !b.isCompilable() {
		return
	}
	if err := e.startRuntime(); err != nil {
		e.disableNative(err)
		return
	}
	if e.isFasterOnClosures(b) {
		return
	}
	b.postponed = e.shouldPostpone(b)
	if b.postponed {
		n.postponements++
		b.Countdown = postponementRuns
		return
	}
	e.syncGP()
	if n.breaksGPAssumption(b) {
		e.noteHotGPWrite()
		return
	}
	err := e.compile(b)
	if errors.Is(err, native.ErrFull) {
		e.dropNativeCode()
		err = e.compile(b)
	}
	if err != nil {
		e.disableNative(err)
	}
}

// isFasterOnClosures reports whether a block has a generic instruction without a
// selector. A closure calls its meaning directly, but native code has to exit for
// it, which takes as long as running the longest block. An eager engine compiles
// the block all the same.
func (e *Engine) isFasterOnClosures(b *block) bool {
	if e.native.options.Eager {
		return false
	}
	for i := range b.Insts {
		in := &b.Insts[i]
		if (in.Op == isa.GenericInt || in.Op == isa.GenericFloat) && !e.target().CanSelect(in) {
			return true
		}
	}
	return false
}

// shouldPostpone reports whether a hot block must wait, because compiling has
// exceeded its allowance. No block has to wait twice in a row.
func (e *Engine) shouldPostpone(b *block) bool {
	n := &e.native
	allowance := initialAllowance + e.cpu.Executed/allowanceDivisor
	return n.compileCost > allowance && !b.postponed && !n.options.Eager && n.postponements < maxPostponements
}
