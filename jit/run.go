package jit

// This file holds the run loop, which finds each block and chooses its tier.

import (
	"context"
	"math"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/state/probe"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// timeSlice is the most instructions that either tier runs before it returns to the engine.
const timeSlice = native.Slice

// Run executes at most n instructions. It returns early after Yield, when the
// hart sleeps or has an interrupt to take, or soon after ctx is done.
func (e *Engine) Run(ctx context.Context, n uint64) {
	c := e.cpu
	e.ctx, e.end = ctx, c.Executed+min(n, math.MaxUint64-c.Executed)
	if n >= region.MaxPath { // A shorter run enters no native code.
		e.probe = probe.From(ctx)
	}
	// Blocks have one instruction each while single is set. A change of e.stepping ends the run.
	single := e.stepping
	for {
		e.pollContext()
		if e.isDone() {
			return
		}
		b := e.find(single)
		if b == nil {
			continue // The fetch has trapped, and the host has dealt with that.
		}
		if b.hooked {
			execute := e.host.Reach(b.PC, &b.Insts[0])
			if !execute {
				continue
			}
		}
		switch {
		case b.IsDiscarded(), e.isDone():
			// A hook has changed the code, or has ended the run.
		case e.stepping:
			e.host.Begin(&b.Insts[0])
			e.runClosures(b, 1)
		case e.left() < uint64(b.Len()):
			// The run ends within this block. Taking single instructions from here on
			// avoids translating new blocks that start in the middle of it.
			single = true
		default:
			e.runBlock(b, int64(min(e.left(), timeSlice)))
		}
	}
}

// pollContext ends the run if its context is done. It looks only twice in a time slice.
func (e *Engine) pollContext() {
	if executed := e.cpu.Executed; executed >= e.nextPoll {
		e.nextPoll = executed + timeSlice/2
		if e.ctx.Err() != nil {
			e.end = 0
		}
	}
}

// isDone reports whether Run must return.
func (e *Engine) isDone() bool { return e.cpu.Executed >= e.end }

// left returns how many more instructions a run that is not done may execute.
func (e *Engine) left() uint64 { return e.end - e.cpu.Executed }

// runBlock runs from b, on the fastest tier that it has. The budget must be at least
// b's length. A countdown of zero means that a region starts at b, or else that b is
// due for promotion.
func (e *Engine) runBlock(b *block, budget int64) {
	n := &e.native
	lastJump := n.lastJump
	n.lastJump = nil
	if b.Countdown == 0 && e.mayEnterNative(budget) {
		if b.entryOf != nil {
			e.syncGP() // This may drop the region.
		}
		if b.entryOf == nil {
			e.promote(b)
		}
		if b.entryOf != nil {
			e.runNative(b.entryOf, lastJump)
			return
		}
	}
	if lastJump != nil {
		// Compiling b would have saved this exit from native code, so allow more compiling.
		n.compileCost -= min(n.compileCost, exitCost)
	}
	b.Countdown = max(b.Countdown-runLoopEntryRuns, 0)
	e.runClosures(b, budget)
}

// mayEnterNative reports whether native code may run the next instruction. That code
// can run for region.MaxPath instructions before it tests its budget, so closures run
// the last instructions before a limit.
func (e *Engine) mayEnterNative(budget int64) bool {
	return budget >= region.MaxPath && e.native.closuresOnlyFor != e.cpu.Executed+1
}

// interpret has the hart execute instruction i of b, at which the PC stands, and
// counts it. If the instruction traps, the host usually moves the PC to the guest's
// handler.
//
// The result says whether translated code may resume at the next instruction. It may
// not after a trap or a jump, nor if anything that it assumes has changed: a block, a
// mapping, the mode, or the TLBs, which a change of privilege switches.
func (e *Engine) interpret(b *code.Block, i int) (mayResume bool) {
	c, in := e.cpu, &b.Insts[i]
	epoch, fetch, data, mode, next := c.Epoch, c.Fetch, c.Data, c.Mode, c.PC+in.Size()
	outcome := e.hart.Execute(in)
	counts := true
	switch outcome {
	case hart.Retired:
	case hart.Trapped:
		counts = e.host.Exception(e.hart.Raised(), in)
	case hart.Refused:
		e.Yield()
		return false
	}
	if counts {
		c.Executed++
		// For the execution counters, this is a run of instruction i alone.
		b.CountEntry(i)
		b.CountExit(i + 1)
	}
	if _, interrupted := e.hart.Interrupt(); interrupted || e.hart.Asleep() {
		e.Yield() // The caller of Run takes interrupts, and waits for them.
	}
	return outcome == hart.Retired && c.PC == next && c.Epoch == epoch && c.Fetch == fetch && c.Data == data && c.Mode == mode
}
