package jit

// This file compiles a region again when running it has shown a wrong guess.

import (
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

const (
	// A guard that fails this often within so many instructions costs more than it saves.
	maxFailures, failureWindow = 32, 1 << 19

	// After so many rebuilds a region no longer grows, and more care for a base
	// register goes to all of it at once.
	maxRebuilds = 32

	// maxFarGuards is how many guards may fail above the flat window before the
	// program is taken to live there.
	maxFarGuards = 8
)

// rebuild drops a unit, and has it compiled again on its next entry.
func (e *Engine) rebuild(u *unit) {
	first := u.blocks[0]
	e.drop(u)
	first.heat, first.rebuilds = 0, min(first.rebuilds+1, maxRebuilds)
}

// regrow takes in the path behind a cold exit that has become hot.
func (e *Engine) regrow(x *native.Exit) {
	u := e.native.units[x.Code]
	if u.blocks[0].rebuilds == maxRebuilds || e.peek(e.cpu.PC) == nil {
		return
	}
	// The exit's place among its node's edges says nothing once a branch has
	// become a conditional move, so the way is found by its address.
	followed := &x.Block.Followed
	for way := range followed {
		if x.Block.Ending == code.Branches && x.Block.Successor(way) == e.cpu.PC {
			followed[way] = max(followed[way], followed[1-way]/2, region.MinTaken)
		}
	}
	e.rebuild(u)
}

// noteFailure counts a failed guard, for an access to va or in front of a loop.
func (e *Engine) noteFailure(x *native.Exit, va uint64) {
	if now := e.cpu.Executed; now-x.Since > failureWindow {
		x.Since, x.Failures = now, 0
	}
	if x.Failures++; x.Failures < maxFailures || x.Code.Freed() {
		return
	}
	x.Failures = 0
	u, b := e.native.units[x.Code], x.Block
	switch {
	case x.Reason == native.LoopGuardFailed:
		b.NoHoisting = true
	case x.GuardLevel == code.ByteGuard, int(x.Index) == len(b.Insts)-1 && b.Ending == code.Interpreted && !b.EndsInAtomic:
		return
	case va >= state.FlatSize && !x.UsesTLB():
		u.raiseGuardLevel(x, code.ByteGuard)
		if e.native.farGuards++; e.native.farGuards == maxFarGuards {
			e.dropNativeCode()
			return
		}
	default:
		u.raiseGuardLevel(x, x.GuardLevel+1)
	}
	e.rebuild(u)
}

// raiseGuardLevel raises the care for an exit's access, and for those that shared its guard.
func (u *unit) raiseGuardLevel(x *native.Exit, level code.GuardLevel) {
	x.Block.RaiseGuardLevel(int(x.Index), level)
	if x.Reason != native.GuardFailed {
		return
	}
	base := x.Block.Insts[x.Index].Rs1
	for _, b := range u.blocks {
		if &b.Block != x.Block && u.blocks[0].rebuilds < maxRebuilds {
			continue
		}
		for i := range b.Insts {
			if b.Insts[i].Rs1 == base {
				b.RaiseGuardLevel(i, level)
			}
		}
	}
}
