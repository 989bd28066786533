package jit

// This file runs native code, and does what it leaves to Go.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
	"github.com/rvsim-project/rvsim/mmu"
)

// linkAfter is how many ways through Go cost as much as changing a page of code.
const linkAfter = 64

// runNative enters a unit, after linking the exit that has just led to it, if any.
func (e *Engine) runNative(u *unit, from *native.Exit) {
	rt := e.native.runtime
	if from != nil && from.Reason == native.Unlinked {
		if from.Failures++; from.Failures == linkAfter || e.native.options.Eager {
			from.Failures = 0
			rt.Link(from, u.code)
		}
	}
	if err := rt.Err(); err != nil {
		e.giveUp(err)
		return
	}
	u.entries++
	for x := rt.Enter(u.code, e.nativeLimit()); x != nil; {
		if e.probe != nil {
			e.probe.Returned()
		}
		x = e.serve(x)
	}
}

func (e *Engine) left() uint64 { return e.end - e.cpu.Executed }

// nativeLimit returns how many instructions native code may run before it returns.
func (e *Engine) nativeLimit() uint64 {
	if e.probe != nil {
		return e.probe.Entering(min(e.left(), region.MaxPath), e.left())
	}
	return e.left()
}

// serve handles an exit, and returns the next if native code can go on.
func (e *Engine) serve(x *native.Exit) *native.Exit {
	p, c := &e.native, e.cpu
	switch x.Reason {
	case native.LookupMissed, native.Unlinked:
		p.lastExit = x
	case native.SideExitHot:
		e.regrow(x)
	case native.BudgetSpent:
		if e.running() && e.left() >= region.MaxPath {
			return p.runtime.Resume(x, e.nativeLimit())
		}
	case native.FetchMissed:
		if epoch := c.Epoch; e.running() {
			mapping, fault := e.hart.MMU().Locate(c.PC, false)
			if fault == mmu.NoFault && mapping == x.Block.Mapping && e.secondHalfHolds(x.Block, false) && c.Epoch == epoch {
				return p.runtime.Resume(x, e.nativeLimit())
			}
		}
	case native.LoopGuardFailed:
		p.stalledFor = c.Executed + 1
		e.noteFailure(x, 0)
	case native.GuardFailed, native.SlowPath:
		return e.serveInstruction(x)
	}
	return nil
}

func (e *Engine) serveInstruction(x *native.Exit) *native.Exit {
	rt, c, b, i := e.native.runtime, e.cpu, x.Block, int(x.Index)
	in, epoch := &b.Insts[i], c.Epoch
	if x.UsesTLB() && in.Op.IsAccess() && e.hart.Refill(in) && c.Epoch == epoch {
		return rt.Retry(x, e.nativeLimit())
	}
	next, gp, written := c.PC+in.Size(), c.R[isa.GP], e.memory.Written()
	va := (c.R[in.Rs1] + uint64(in.Imm)) & e.pcMask
	b.Leave(i)
	carryOn := e.general(b, i)
	// No care would have spared a trap, or the first write to a page.
	if (in.Op.IsAccess() || in.Op.IsAtomic()) && c.PC == next && e.memory.Written() == written {
		e.noteFailure(x, va)
	}
	if !carryOn || x.Reason == native.GuardFailed || c.Epoch != epoch || c.R[isa.GP] != gp && e.native.fixesGP() || !e.running() {
		return nil
	}
	b.Join(i + 1)
	return rt.Resume(x, e.nativeLimit())
}
