package region

// This part of region formation is if-conversion. When an unpredictable branch
// skips a few instructions that only compute one register, they always run, and
// a conditional move then restores the register if the branch was taken.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

const (
	maxPredicated = 3
	// A branch is taken to be unpredictable if each way has at least this probability.
	unpredictable = 0.1
)

// predicable returns the instructions that the branch at the end of b skips, and
// the block that they start. It returns none unless the branch should be if-converted.
func (g *grower) predicable(b *code.Block) ([]Inst, *code.Block) {
	taken, _ := estimateBranch(b, code.ToTarget, 0)
	// Execution counters would need to know whether the instructions ran.
	if b.Target-b.End > 4*maxPredicated || b.Counters != nil || min(taken, 1-taken) < unpredictable {
		return nil, nil
	}
	from := g.find(b.End)
	if from == nil || from.Mapping != b.Mapping {
		return nil, nil
	}
	var skipped []Inst
	for pc := b.End; pc != b.Target; pc += skipped[len(skipped)-1].Size() {
		if len(skipped) == min(maxPredicated, len(from.Insts)-1) {
			return nil, nil
		}
		in := &from.Insts[len(skipped)]
		if !isa.IsCheap(in.Op) || g.kindOf(in) != Selected || in.Rd != from.Insts[0].Rd || in.Rd == isa.Zero {
			return nil, nil
		}
		skipped = append(skipped, Inst{Inst: *in})
	}
	return skipped, from
}

// ifConvert attaches the skipped instructions to the branch that ends n.
func (g *grower) ifConvert(n *Node, skipped []Inst, from *code.Block) {
	branch := n.last()
	branch.Predicated, branch.Rd = skipped, skipped[0].Rd
	n.Flow = Continues
	g.Blocks = append(g.Blocks, from)
}
