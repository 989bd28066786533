package region

// This part of region formation is loop unrolling. The body of a small loop is
// copied a few times, each copy with its own exit test. The copies then share
// their guards and one test of the budget.

import (
	"slices"

	"github.com/rvsim-project/rvsim/jit/internal/code"
)

const (
	maxUnrolledInsts = 36
	maxUnrollFactor  = 4
	// A way of a branch with at most this probability is not part of the loop's body.
	rareProbability = 0.15
)

// An unrolledLoop is a loop that is to be copied factor times.
type unrolledLoop struct {
	// blocks is the loop's body. Each copy starts at the first block.
	blocks []*code.Block
	factor int
}

// An unrollCopy is one copy of an unrolled loop. The zero value stands for the
// first copy of any loop, and for all code outside unrolled loops.
type unrollCopy struct {
	loop   *unrolledLoop
	number int
}

// copyAfter returns the copy of the code at pc that a node leads to.
func (g *grower) copyAfter(n *Node, pc uint64) unrollCopy {
	c := n.copy
	if c.loop == nil {
		c.loop = g.unrolled[n.Block.PC]
	}
	switch {
	case c.loop == nil:
	case pc == c.loop.blocks[0].PC:
		c.number = (c.number + 1) % c.loop.factor
	case !slices.ContainsFunc(c.loop.blocks, func(b *code.Block) bool { return b.PC == pc }):
		c.number = 0
	}
	if c.number == 0 {
		return unrollCopy{}
	}
	return c
}

// considerUnrolling looks for a small loop through b, unless b has been considered
// before or belongs to a loop that has been found.
func (g *grower) considerUnrolling(b *code.Block) {
	if _, known := g.unrolled[b.PC]; known {
		return
	}
	g.unrolled[b.PC] = nil
	branchesBack := false
	blocks, insts, ok := g.explore(b.PC, maxUnrolledInsts/2, func(from *code.Block, way int) bool {
		probability, _ := estimateBranch(from, way, 0)
		branchesBack = branchesBack || probability > rareProbability && from.Successor(way) == b.PC
		return probability > rareProbability
	})
	jumpsBack := func(from *code.Block) bool { return flowOf(from) == Continues && nextInFunction(from) == b.PC }
	isLoop := branchesBack || slices.ContainsFunc(blocks, jumpsBack)
	if !ok || !isLoop || anyFlow(blocks, Calls, Returns, JumpsIndirect, Stops) {
		return
	}
	l := &unrolledLoop{blocks: slices.Clone(blocks), factor: min(maxUnrollFactor, maxUnrolledInsts/insts)}
	for _, member := range blocks {
		g.unrolled[member.PC] = l
	}
}
