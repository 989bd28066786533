package jit

// This file runs closures, and handles their exits.

import (
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/closure"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// runClosures runs closures from the start of a block. The budget must be at least
// that block's length. It returns when the run loop has to find the block at the PC.
func (e *Engine) runClosures(start *block, budget int64) {
	c, b := e.cpu, &start.closureBlock
	end := c.Executed + uint64(budget)
	budget -= b.Len()
	for next := b.First(); next != nil; {
		var exit closure.Exit
		b, budget, exit = closure.Run(c, b, budget, next)
		c.Executed = end - uint64(budget)
		next = nil
		switch {
		case exit.AtInstruction():
			next = e.runSlowPath(b, int(exit))
		case exit.AtLink():
			e.leaveByLink(b, b.Link(exit))
		}
	}
}

// runSlowPath interprets instruction i, which the closures of b have left to the
// hart. It returns the step that goes on with the block. That is nil if the block is
// over or may not resume, and the PC then says where to go on.
func (e *Engine) runSlowPath(b *closure.Block, i int) closure.Step {
	// The whole block was counted on entry, but the hart must see the exact count.
	c, executedAtEnd := e.cpu, e.cpu.Executed
	c.PC = b.Address(i)
	c.Executed -= uint64(len(b.Insts) - i)
	b.CountExit(i)
	e.closures.NoteSlowPath(b, i)
	mayResume := e.interpret(&b.Block, i)
	if !mayResume || i+1 == len(b.Insts) {
		return nil
	}
	c.Executed = executedAtEnd
	b.CountEntry(i + 1)
	return e.closures.StepAfter(b, i)
}

// leaveByLink sets the PC after closures have stopped at a link of b. If the
// successor has been translated, it connects the link for next time.
func (e *Engine) leaveByLink(b *closure.Block, l *closure.Link) {
	if l.Edge() == code.ToTarget && code.IsMisaligned(b.Target, b.Mode) {
		e.runSlowPath(b, len(b.Insts)-1) // The hart raises the branch's exception.
		return
	}
	pc := b.Successor(l.Edge())
	e.cpu.PC = pc
	if l.IsConnected() || b.Mode&state.Single != 0 {
		return
	}
	to := e.closures.Jumps.Candidate(pc)
	if !to.RunsAt(e.cpu, pc, b.Mode) && b.Followed[l.Edge()] > 1 {
		// The successor has run before. In a large loop, another block may have taken its slot.
		if cached, ok := e.cache.blocks.Peek(key{pc, e.cpu.Fetch[state.FetchSlot(pc)].Range, b.Mode}); ok {
			to = &cached.closureBlock
		}
	}
	if to.RunsAt(e.cpu, pc, b.Mode) {
		l.Connect(to)
	}
}
