package region

// This file has what growing does besides copying the guest's blocks: it
// inlines small functions, unrolls small loops, and removes short branches.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

const (
	maxInlineInsts = 128
	maxInlineDepth = 3

	maxUnrolledInsts = 36
	maxLaps          = 4
	// rareExit is the most likely that a way out of an unrolled loop may be.
	rareExit = 0.15

	maxSkipped = 3
	// A branch is taken to be unpredictable if each way has at least this chance.
	unpredictable = 0.1
)

// explore visits the blocks that follow pc in its function, by the ways that
// follows accepts. It fails if they hold more than room instructions. The result
// is valid until the next call.
func (g *grower) explore(pc uint64, room int, follows func(b *code.Block, way int) bool) (blocks []*code.Block, insts int, ok bool) {
	var space [32]uint64
	blocks = g.explored[:0]
	defer func() { g.explored = blocks }()
	for seen, i := append(space[:0], pc), 0; i < len(seen); i++ {
		b := g.find(seen[i])
		if b == nil {
			continue
		}
		if insts += len(b.Insts); insts > min(room, maxInsts-g.insts) {
			return blocks, insts, false
		}
		blocks = append(blocks, b)
		for way := range b.Followed {
			next, flow := onward(b), flowOf(b)
			if flow == Branches {
				next = b.Successor(way)
			}
			if (flow == Goes || flow == Calls || flow == Branches && follows(b, way)) && !slices.Contains(seen, next) {
				seen = append(seen, next)
			}
		}
	}
	return blocks, insts, true
}

func anyFlow(blocks []*code.Block, flows ...Flow) bool {
	return slices.ContainsFunc(blocks, func(b *code.Block) bool { return slices.Contains(flows, flowOf(b)) })
}

// mayInline reports whether the part of a callee that has run is small and returns.
func (g *grower) mayInline(call *Node) bool {
	if call.Block.Ending != code.Jumps || call.Depth == maxInlineDepth {
		return false
	}
	blocks, _, ok := g.explore(call.Block.Target, maxInlineInsts, func(b *code.Block, way int) bool {
		_, weight := chanceOf(b, way, entryWeight)
		return weight >= MinTaken
	})
	return ok && anyFlow(blocks, Returns) && !anyFlow(blocks, Jumps, Stops)
}

// An unrolled loop is copied for several laps, which then share guards and one
// test of the budget.
type unrolled struct {
	blocks []*code.Block // the first is where a lap starts
	laps   int
}

// A lap is one copy. The zero lap is the first, and all other code.
type lap struct {
	loop   *unrolled
	number int
}

// lapAfter returns the copy of the code at pc that a node leads to.
func (g *grower) lapAfter(n *Node, pc uint64) lap {
	l := n.lap
	if l.loop == nil {
		l.loop = g.loops[n.Block.PC]
	}
	switch {
	case l.loop == nil:
	case pc == l.loop.blocks[0].PC:
		l.number = (l.number + 1) % l.loop.laps
	case !slices.ContainsFunc(l.loop.blocks, func(b *code.Block) bool { return b.PC == pc }):
		l.number = 0
	}
	if l.number == 0 {
		return lap{}
	}
	return l
}

// considerUnrolling looks for a small loop that a block is the first to enter.
func (g *grower) considerUnrolling(b *code.Block) {
	if _, known := g.loops[b.PC]; known {
		return
	}
	g.loops[b.PC] = nil
	closes := false
	blocks, insts, ok := g.explore(b.PC, maxUnrolledInsts/2, func(from *code.Block, way int) bool {
		chance, _ := chanceOf(from, way, 0)
		closes = closes || chance > rareExit && from.Successor(way) == b.PC
		return chance > rareExit
	})
	closes = closes || slices.ContainsFunc(blocks, func(from *code.Block) bool { return flowOf(from) == Goes && onward(from) == b.PC })
	if !ok || !closes || anyFlow(blocks, Calls, Returns, Jumps, Stops) {
		return
	}
	l := &unrolled{blocks: slices.Clone(blocks), laps: min(maxLaps, maxUnrolledInsts/insts)}
	for _, member := range blocks {
		g.loops[member.PC] = l
	}
}

// skipped returns the few instructions that an unpredictable branch jumps over,
// if all that they do is compute one register, and the block that they start.
func (g *grower) skipped(b *code.Block) ([]Op, *code.Block) {
	chance, _ := chanceOf(b, code.ToTarget, 0)
	if b.Target-b.End > 4*maxSkipped || b.Counters != nil || min(chance, 1-chance) < unpredictable {
		return nil, nil
	}
	over := g.find(b.End)
	if over == nil || over.Mapping != b.Mapping {
		return nil, nil
	}
	var ops []Op
	for pc := b.End; pc != b.Target; pc += ops[len(ops)-1].Size() {
		if len(ops) == min(maxSkipped, len(over.Insts)-1) {
			return nil, nil
		}
		in := over.Insts[len(ops)]
		if (in.Op < isa.Add || in.Op > isa.Mul) && in.Op != isa.Lui || in.Rd != over.Insts[0].Rd || in.Rd == isa.Zero {
			return nil, nil
		}
		ops = append(ops, Op{Inst: in})
	}
	return ops, over
}
