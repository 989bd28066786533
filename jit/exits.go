package jit

// This file runs native code, and handles its exits.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
	"github.com/rvsim-project/rvsim/mmu"
)

// exitsBeforeLink is how often a jump returns to Go before it is linked to its
// target. So many exits take about as long as changing a page of native code.
const exitsBeforeLink = 64

// runNative runs native code from the start of a region, until the run loop has to
// find the block at the PC. If a jump in native code has just led here, from is its exit.
// Otherwise from is nil.
func (e *Engine) runNative(r *compiledRegion, from *native.Exit) {
	rt := e.native.runtime
	if from != nil && from.Reason == native.Unlinked {
		from.Taken++
		if from.Taken == exitsBeforeLink || e.native.options.Eager {
			from.Taken = 0
			rt.Link(from, r.code)
		}
	}
	if err := rt.Err(); err != nil {
		e.disableNative(err)
		return
	}
	r.entries++
	x := rt.Enter(r.code, e.grantBudget())
	for x != nil {
		if e.probe != nil {
			e.probe.Returned()
		}
		x = e.handleExit(x)
	}
}

// grantBudget returns how many instructions native code may run before it returns.
// Call it once for each entry, because it also reports the entry to a test's probe.
func (e *Engine) grantBudget() uint64 {
	if e.probe != nil {
		return e.probe.Entering(min(e.left(), region.MaxPath), e.left())
	}
	return e.left()
}

// handleExit does what an exit asks for. If native code can go on, it resumes the
// code and returns the next exit. Otherwise it returns nil.
func (e *Engine) handleExit(x *native.Exit) *native.Exit {
	n := &e.native
	switch x.Reason {
	case native.LookupMissed, native.Unlinked:
		n.lastJump = x
	case native.SideExitHot:
		e.regrow(x)
	case native.BudgetSpent:
		e.pollContext()
		if !e.isDone() && e.left() >= region.MaxPath {
			return n.runtime.Resume(x, e.grantBudget())
		}
	case native.FetchMissed:
		return e.handleFetchMiss(x)
	case native.LoopGuardFailed:
		// Entering native code here would only repeat the guard, so closures go on.
		n.closuresOnlyFor = e.cpu.Executed + 1
		e.noteGuardFailure(x, 0)
	case native.GuardFailed, native.SlowPath:
		return e.handleInstruction(x)
	}
	return nil
}

// handleFetchMiss fills the fetch TLB for the block that native code was about to
// enter. It resumes the code if the block is still mapped as when it was compiled.
func (e *Engine) handleFetchMiss(x *native.Exit) *native.Exit {
	c, epoch := e.cpu, e.cpu.Epoch
	e.pollContext()
	if e.isDone() {
		return nil
	}
	mapping, fault := e.hart.MMU().Locate(c.PC, false)
	if fault != mmu.NoFault || mapping != x.Block.Mapping {
		return nil
	}
	second := e.locateSecondHalf(x.Block, false)
	if second != x.Block.Second || c.Epoch != epoch {
		return nil
	}
	return e.native.runtime.Resume(x, e.grantBudget())
}

// handleInstruction handles an instruction that native code could not perform. After
// a mere TLB miss, native code tries it again. Otherwise the hart interprets it.
//
// The hart's state is already as it was just before the instruction. So if that traps,
// nothing needs undoing: native code is not resumed, and the run loop finds the
// handler's block. If the handler's xRET returns to the middle of the old block, a
// new block starts there.
func (e *Engine) handleInstruction(x *native.Exit) *native.Exit {
	rt, c, b, i := e.native.runtime, e.cpu, x.Block, int(x.Index)
	in, epoch := &b.Insts[i], c.Epoch
	if x.UsesTLB() && in.Op.IsAccess() {
		// Refill raises no exception. If the access faults, interpret finds that again.
		refilled := e.hart.Refill(in)
		if refilled && c.Epoch == epoch {
			return rt.Retry(x, e.grantBudget())
		}
	}

	next, gp, written := c.PC+in.Size(), c.R[isa.GP], e.memory.Written()
	va := (c.R[in.Rs1] + uint64(in.Imm)) & e.pcMask // A load may overwrite its own base.
	b.CountExit(i)
	mayResume := e.interpret(b, i) // This may free the region, but x stays readable.
	if in.Op.IsAccess() || in.Op.IsAtomic() {
		// A trap or the first write to a page is no guard failure: a guard of any level would fail too.
		trapped, wroteNewPage := c.PC != next, e.memory.Written() != written
		if !trapped && !wroteNewPage {
			e.noteGuardFailure(x, va) // This too may free the region, and so advance the epoch.
		}
	}

	// A custom instruction, or a row that acts on the hart, may write gp without naming it.
	gpIsStale := c.R[isa.GP] != gp && e.native.assumesGP()
	// After GuardFailed, later instructions would rely on the guard that has failed.
	if !mayResume || x.Reason == native.GuardFailed || c.Epoch != epoch || gpIsStale {
		return nil
	}
	e.pollContext()
	if e.isDone() {
		return nil
	}
	b.CountEntry(i + 1)
	return rt.Resume(x, e.grantBudget())
}
