package region

// This pass chooses the blocks, hottest first.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

const (
	// A region stops growing at half of these, but for the copies that it has begun.
	maxNodes = 320
	maxInsts = 2048
	// A region takes crowded blocks only while it is small, or regions in a large
	// function would copy each other without end.
	smallInsts = 160

	// MinTaken is how often an edge must have been taken to extend a region.
	MinTaken = 8
	// entryWeight lets a path without a profile go through a few branches.
	entryWeight = MinTaken << 5
)

// Source returns the block at an address, or nil if it cannot join a region.
type Source func(pc uint64) *code.Block

// A frame is one inlined call.
type frame struct {
	caller *frame
	back   uint64
	depth  int
}

type place struct {
	pc    uint64
	frame *frame
	lap   lap
}

type grower struct {
	*Region
	find     Source
	loops    map[uint64]*unrolled // by the address of each block that has been considered
	nodes    map[place]*Node
	open     []*Edge
	explored []*code.Block
	insts    int
}

func (r *Region) grow(entry *code.Block, find Source) {
	g := grower{Region: r, find: find, loops: map[uint64]*unrolled{}, nodes: map[place]*Node{}}
	r.Entry = &Edge{PC: entry.PC, chance: 1, weight: entryWeight}
	r.Entry.connect(g.add(entry, r.Entry))
	for len(g.open) > 0 {
		e := g.takeHeaviest()
		if n := g.nodes[place{e.PC, e.frame, e.lap}]; n != nil {
			e.connect(n)
			continue
		}
		if g.isFull(e) {
			continue
		}
		var b *code.Block
		if e.weight >= MinTaken {
			b = find(e.PC)
		}
		if e.Cold = b == nil; b != nil && (!b.EnoughCopies || e.isCopy() || g.insts < smallInsts) {
			e.connect(g.add(b, e))
		}
	}
}

// isCopy reports whether an edge leads into an inlined call or a later lap.
func (e *Edge) isCopy() bool { return e.frame != nil || e.lap.loop != nil }

func (g *grower) isFull(e *Edge) bool {
	if e.isCopy() {
		return g.insts >= maxInsts || len(g.nodes) == maxNodes
	}
	return g.insts >= maxInsts/2 || len(g.nodes) >= maxNodes/2
}

func (e *Edge) connect(n *Node) {
	e.To, e.Cold = n, false
	n.in = append(n.in, e)
}

func (g *grower) takeHeaviest() *Edge {
	best := 0
	for i, e := range g.open {
		if e.weight > g.open[best].weight {
			best = i
		}
	}
	e := g.open[best]
	g.open = slices.Delete(g.open, best, best+1)
	return e
}

// add makes a node for the block that an edge leads to, and opens its edges.
func (g *grower) add(b *code.Block, via *Edge) *Node {
	n, lists := &g.planner.nodePool.take(1)[0], g.planner.listPool.take(4)
	*n = Node{
		Block: b, Ops: g.planner.opPool.take(len(b.Insts)), Flow: flowOf(b), Depth: via.Depth,
		Out: lists[:0:2], in: lists[2:2], frame: via.frame, lap: via.lap,
	}
	for i := range b.Insts {
		n.Ops[i].Inst = b.Insts[i]
	}
	if b.Ending == code.Interpreted && !b.EndsInAtomic && b.Cell == nil {
		n.last().Form = Hart
	}
	g.nodes[place{b.PC, n.frame, n.lap}] = n
	g.considerUnrolling(b)
	g.Blocks, g.insts = append(g.Blocks, b), g.insts+len(b.Insts)

	switch {
	case n.Flow == Branches && g.removeBranch(n):
		g.openEdge(n, b.Target, n.frame, 1, via.weight)
	case n.Flow == Branches:
		for way := range b.Followed {
			chance, weight := chanceOf(b, way, via.weight)
			g.openEdge(n, b.Successor(way), n.frame, chance, weight)
		}
	case n.Flow == Returns && n.frame != nil:
		n.Flow = ReturnsInner
		g.openEdge(n, n.frame.back, n.frame.caller, 1, via.weight)
	case n.Flow == Calls && g.mayInline(n):
		n.Flow = Goes
		g.openEdge(n, b.Target, &frame{n.frame, b.End, n.Depth + 1}, 1, via.weight)
	case n.Flow == Calls, n.Flow == Goes:
		g.openEdge(n, onward(b), n.frame, 1, via.weight)
	}
	return n
}

func (g *grower) removeBranch(n *Node) bool {
	ops, over := g.skipped(n.Block)
	if len(ops) == 0 {
		return false
	}
	n.Flow, n.last().Skips, n.last().Rd, g.Blocks = Goes, ops, ops[0].Rd, append(g.Blocks, over)
	return true
}

func (g *grower) openEdge(n *Node, pc uint64, f *frame, chance float32, weight uint64) {
	e := &g.planner.edgePool.take(1)[0]
	*e = Edge{From: n, PC: pc, frame: f, lap: g.lapAfter(n, pc), chance: chance, weight: weight}
	if f != nil {
		e.Depth = f.depth
	}
	n.Out, g.open = append(n.Out, e), append(g.open, e)
}

// isLink follows the ISA's hints for return-address prediction.
func isLink(r isa.Reg) bool { return r == isa.RA || r == isa.T0 }

func flowOf(b *code.Block) Flow {
	switch in := b.Last(); {
	case b.Ending == code.Branches:
		return Branches
	case b.Ending == code.Interpreted && (in.Op >= isa.Ecall || in.Op.IsControl()):
		return Stops
	case b.Ending == code.Interpreted, b.Ending == code.Falls:
		return Goes
	case isLink(in.Rd):
		return Calls
	case b.Ending == code.Jumps:
		return Goes
	case in.Rd == isa.Zero && isLink(in.Rs1) && in.Imm == 0:
		return Returns
	}
	return Jumps
}

// onward returns where the same function goes on after a block that Goes or Calls.
func onward(b *code.Block) uint64 {
	if b.Ending == code.Jumps && !isLink(b.Last().Rd) {
		return b.Target
	}
	return b.End
}

// chanceOf estimates how likely a branch goes one way, and that edge's weight.
// No way is certain, since the profile is short.
func chanceOf(b *code.Block, way int, weight uint64) (float32, uint64) {
	if total := b.Followed[0] + b.Followed[1]; total >= MinTaken {
		const doubt = 0.01
		return doubt + (1-2*doubt)*float32(b.Followed[way])/float32(total), min(weight, b.Followed[way])
	}
	switch {
	case b.Target > b.PC:
		return 0.5, weight / 2
	case way == code.ToTarget:
		return 0.9, weight
	}
	return 0.1, weight / 2
}
