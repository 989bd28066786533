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
	single := e.stepping // Blocks have one instruction each while this is set.
	for {
		e.pollContext()
		if e.isDone() {
			return
		}
		b := e.find(single)
		if b == nil {
			continue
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
		case e.stepping && single:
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

// runBlock runs from b, which the budget must cover, on the fastest tier that it
// has. If b's countdown has run out, it first tries to promote b.
func (e *Engine) runBlock(b *block, budget int64) {
	n := &e.native
	lastJump := n.lastJump
	n.lastJump = nil
	if b.Countdown == 0 && budget >= region.MaxPath && n.closuresOnlyFor != e.cpu.Executed+1 {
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

// interpret has the hart execute instruction i of b, at which the PC stands, and
// counts it. It reports whether translated code may resume at the next instruction,
// which it may only if nothing that it assumes has changed.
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
		b.CountEntry(i)
		b.CountExit(i + 1)
	}
	if _, interrupted := e.hart.Interrupt(); interrupted || e.hart.Asleep() {
		e.Yield()
	}
	return outcome == hart.Retired && c.PC == next && c.Epoch == epoch && c.Fetch == fetch && c.Data == data && c.Mode == mode
}
