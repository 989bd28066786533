package jit

// This file compiles a region again when running it has shown that its plan
// rested on a wrong guess.

import (
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

const (
	// A guard that fails maxFailures times within failurePeriod instructions costs
	// more than it saves.
	maxFailures, failurePeriod = 32, 1 << 19

	// maxRebuilds is how often a region is rebuilt for a small gain. After that it no
	// longer grows, and a base register's guard level rises in all its blocks at once.
	maxRebuilds = 32

	// maxHighGuardFailures is how many guards may keep failing above the flat window.
	// After that, the program's data is taken to lie there, and all native code uses the TLB.
	maxHighGuardFailures = 8
)

// rebuild drops a region, and has it compiled again when its entry block next runs.
func (e *Engine) rebuild(r *compiledRegion) {
	entry := r.entry()
	e.drop(r)
	entry.Countdown, entry.rebuilds = 0, min(entry.rebuilds+1, maxRebuilds)
}

// regrow rebuilds a region so that it takes in the path behind a side exit that
// has become hot.
func (e *Engine) regrow(x *native.Exit) {
	r := e.native.regions[x.Code]
	if r.entry().rebuilds == maxRebuilds {
		return
	}
	successor := e.findAhead(e.cpu.PC)
	if successor == nil {
		return
	}
	// The planner follows the counts that closures have made, so raise the count of the
	// edge that was taken. Only the PC identifies that edge: the region's own edges no
	// longer match the block's once a branch has become a conditional move.
	followed := &x.Block.Followed
	for edge := range followed {
		if x.Block.Ending == code.Branches && x.Block.Successor(edge) == e.cpu.PC {
			followed[edge] = max(followed[edge], followed[1-edge]/2, region.MinTaken)
		}
	}
	e.rebuild(r)
}

// noteGuardFailure counts a failure of the guard of an access to va, or of a guard
// in front of a loop. If the guard fails often, the region is rebuilt with guards
// that pass more addresses.
func (e *Engine) noteGuardFailure(x *native.Exit, va uint64) {
	if now := e.cpu.Executed; now-x.Since > failurePeriod {
		x.Since, x.Taken = now, 0
	}
	x.Taken++
	if x.Taken < maxFailures || x.Code.Freed() {
		return
	}
	x.Taken = 0
	r, b := e.native.regions[x.Code], x.Block
	alwaysInterpreted := int(x.Index) == len(b.Insts)-1 && b.Ending == code.Interpreted && !b.EndsInAtomic
	switch {
	case x.Reason == native.LoopGuardFailed:
		b.NoHoisting = true
	case x.GuardLevel == code.ByteGuard, alwaysInterpreted:
		return // No other guard would do better.
	case va >= state.FlatSize && !x.UsesTLB():
		r.raiseGuardLevel(x, code.ByteGuard)
		e.native.highGuardFailures++
		if e.native.highGuardFailures == maxHighGuardFailures {
			e.dropNativeCode()
			return
		}
	default:
		r.raiseGuardLevel(x, x.GuardLevel+1)
	}
	e.rebuild(r)
}

// raiseGuardLevel raises the guard level of an exit's access. If that access shared
// its guard, it does the same for the others with the same base register.
func (r *compiledRegion) raiseGuardLevel(x *native.Exit, level code.GuardLevel) {
	x.Block.RaiseGuardLevel(int(x.Index), level)
	if x.Reason != native.GuardFailed {
		return
	}
	base := x.Block.Insts[x.Index].Rs1
	for _, b := range r.blocks {
		if &b.Block != x.Block && r.entry().rebuilds < maxRebuilds {
			continue
		}
		for i := range b.Insts {
			if b.Insts[i].Rs1 == base {
				b.RaiseGuardLevel(i, level)
			}
		}
	}
}
