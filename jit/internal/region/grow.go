package region

// This pass is profile-guided region formation. It starts from one block, and
// keeps following the heaviest edge that leads nowhere yet, by the branch counts
// that closures have gathered. Each edge that it does not follow becomes an exit.
// On the way it inlines calls, unrolls loops and if-converts branches.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

const (
	// A region stops growing at half of these limits. The other half is for
	// finishing the inlined calls and unrolled loops that it has begun.
	maxNodes = 320
	maxInsts = 2048
	// A region of smallInsts or more takes no block that has EnoughCopies. Otherwise
	// the regions of a large function would copy each other without end.
	smallInsts = 160

	// MinTaken is how often an edge must have been taken to extend a region.
	MinTaken = 8
	// entryWeight lets a path without a profile go through a few branches.
	entryWeight = MinTaken << 5
)

// Source returns the block at an address, or nil if it cannot join a region.
type Source func(pc uint64) *code.Block

// A nodeKey identifies one copy of a block.
type nodeKey struct {
	pc   uint64
	call *inlinedCall
	copy unrollCopy
}

// A grower holds the state of region formation.
type grower struct {
	*Region
	find  Source
	nodes map[nodeKey]*Node
	// unrolled has an entry for the address of each block that has been considered
	// for unrolling. The entry is nil if the block is in no unrolled loop.
	unrolled map[uint64]*unrolledLoop
	// frontier holds the edges that have yet to be followed or made exits.
	frontier []*Edge
	// explored is the buffer for the result of explore.
	explored []*code.Block
	// insts counts the instructions of all nodes so far.
	insts int
}

func (r *Region) grow(entry *code.Block, find Source) {
	g := grower{Region: r, find: find, unrolled: map[uint64]*unrolledLoop{}, nodes: map[nodeKey]*Node{}}
	r.Entry = &Edge{PC: entry.PC, probability: 1, weight: entryWeight}
	r.Entry.connect(g.addNode(entry, r.Entry))
	for len(g.frontier) > 0 {
		g.follow(g.takeHeaviest())
	}
}

// follow connects an edge to a node, or leaves it as an exit.
func (g *grower) follow(e *Edge) {
	if n := g.nodes[nodeKey{e.PC, e.call, e.copy}]; n != nil {
		e.connect(n)
		return
	}
	if g.isFull(e) {
		return
	}
	var b *code.Block
	if e.weight >= MinTaken {
		b = g.find(e.PC)
	}
	switch {
	case b == nil:
		e.Cold = true
	case !b.EnoughCopies || e.entersCopy() || g.insts < smallInsts:
		e.connect(g.addNode(b, e))
	}
}

// entersCopy reports whether an edge leads into an inlined call, or into a later
// copy of an unrolled loop.
func (e *Edge) entersCopy() bool { return e.call != nil || e.copy.loop != nil }

func (g *grower) isFull(e *Edge) bool {
	if e.entersCopy() {
		return g.insts >= maxInsts || len(g.nodes) == maxNodes
	}
	return g.insts >= maxInsts/2 || len(g.nodes) >= maxNodes/2
}

func (e *Edge) connect(n *Node) {
	e.To = n
	n.incoming = append(n.incoming, e)
}

func (g *grower) takeHeaviest() *Edge {
	best := 0
	for i, e := range g.frontier {
		if e.weight > g.frontier[best].weight {
			best = i
		}
	}
	e := g.frontier[best]
	g.frontier = slices.Delete(g.frontier, best, best+1)
	return e
}

// addNode makes a node for the block that an edge leads to.
func (g *grower) addNode(b *code.Block, via *Edge) *Node {
	n, lists := &g.planner.nodePool.take(1)[0], g.planner.listPool.take(4)
	*n = Node{
		Block: b, Insts: g.planner.instPool.take(len(b.Insts)), Flow: flowOf(b), Depth: via.Depth,
		Out: lists[:0:2], incoming: lists[2:2], call: via.call, copy: via.copy,
	}
	opaque := b.Ending == code.Interpreted && !b.EndsInAtomic && b.Cell == nil
	for i := range b.Insts {
		in := &n.Insts[i]
		in.Inst, in.Kind = b.Insts[i], Opaque
		if !opaque || in != n.last() {
			in.Kind = g.kindOf(&in.Inst)
		}
	}
	g.nodes[nodeKey{b.PC, n.call, n.copy}] = n
	g.considerUnrolling(b)
	g.Blocks = append(g.Blocks, b)
	g.insts += len(b.Insts)
	g.addEdges(n, via.weight)
	return n
}

// addEdges gives a new node its edges. The weight is that of the path to the node.
func (g *grower) addEdges(n *Node, weight uint64) {
	b := n.Block
	switch n.Flow {
	case Continues:
		g.addEdge(n, nextInFunction(b), n.call, 1, weight)
	case Branches:
		if skipped, from := g.predicable(b); len(skipped) > 0 {
			g.ifConvert(n, skipped, from)
			g.addEdge(n, b.Target, n.call, 1, weight)
			return
		}
		for way := range b.Followed {
			probability, wayWeight := estimateBranch(b, way, weight)
			g.addEdge(n, b.Successor(way), n.call, probability, wayWeight)
		}
	case Calls:
		if g.mayInline(n) {
			n.Flow = Continues
			g.addEdge(n, b.Target, &inlinedCall{n.call, b.End, n.Depth + 1}, 1, weight)
			return
		}
		g.addEdge(n, nextInFunction(b), n.call, 1, weight)
	case Returns:
		if n.call != nil {
			n.Flow = ReturnsInline
			g.addEdge(n, n.call.returnPC, n.call.caller, 1, weight)
		}
	case ReturnsInline, JumpsIndirect, Stops:
	}
}

func (g *grower) addEdge(n *Node, pc uint64, call *inlinedCall, probability float32, weight uint64) {
	e := &g.planner.edgePool.take(1)[0]
	*e = Edge{From: n, PC: pc, call: call, copy: g.copyAfter(n, pc), probability: probability, weight: weight}
	if call != nil {
		e.Depth = call.depth
	}
	n.Out = append(n.Out, e)
	g.frontier = append(g.frontier, e)
}

// isLink follows the ISA's hints for return-address prediction.
func isLink(r isa.Reg) bool { return r == isa.RA || r == isa.T0 }

// flowOf returns how control leaves a block, before any inlining or if-conversion.
func flowOf(b *code.Block) Flow {
	switch in := b.Last(); {
	case b.Ending == code.Branches:
		return Branches
	case b.Ending == code.Interpreted && (isa.IsSystem(in.Op) || in.Op.IsControl()):
		return Stops
	case b.Ending == code.Interpreted, b.Ending == code.Falls:
		return Continues
	case isLink(in.Rd):
		return Calls
	case b.Ending == code.Jumps:
		return Continues
	case in.Rd == isa.Zero && isLink(in.Rs1) && in.Imm == 0:
		return Returns
	}
	return JumpsIndirect
}

// nextInFunction returns where the same function goes on after a block whose flow
// is Continues or Calls.
func nextInFunction(b *code.Block) uint64 {
	if b.Ending == code.Jumps && !isLink(b.Last().Rd) {
		return b.Target
	}
	return b.End
}

// estimateBranch returns the probability that a branch goes one way, and the weight
// of that edge, given the weight of the path to the branch.
func estimateBranch(b *code.Block, way int, weight uint64) (float32, uint64) {
	if total := b.Followed[0] + b.Followed[1]; total >= MinTaken {
		// The profile is short, so neither way is ever certain.
		const least = 0.01
		return least + (1-2*least)*float32(b.Followed[way])/float32(total), min(weight, b.Followed[way])
	}
	// Without a profile, a backward branch is taken to close a loop.
	switch {
	case b.Target > b.PC:
		return 0.5, weight / 2
	case way == code.ToTarget:
		return 0.9, weight
	}
	return 0.1, weight / 2
}

// explore returns the blocks that follow pc in its function, without adding them.
// At a branch, it goes the ways that follows accepts. It fails if the blocks hold
// more than limit instructions. The result is valid until the next call.
func (g *grower) explore(pc uint64, limit int, follows func(b *code.Block, way int) bool) (blocks []*code.Block, insts int, ok bool) {
	var space [32]uint64
	blocks = g.explored[:0]
	defer func() { g.explored = blocks }()
	for seen, i := append(space[:0], pc), 0; i < len(seen); i++ {
		b := g.find(seen[i])
		if b == nil {
			continue
		}
		insts += len(b.Insts)
		if insts > min(limit, maxInsts-g.insts) {
			return blocks, insts, false
		}
		blocks = append(blocks, b)
		for way := range b.Followed {
			next, flow := nextInFunction(b), flowOf(b)
			goes := flow == Continues || flow == Calls
			if flow == Branches {
				next, goes = b.Successor(way), follows(b, way)
			}
			if goes && !slices.Contains(seen, next) {
				seen = append(seen, next)
			}
		}
	}
	return blocks, insts, true
}

// anyFlow reports whether any of the blocks has one of the flows.
func anyFlow(blocks []*code.Block, flows ...Flow) bool {
	return slices.ContainsFunc(blocks, func(b *code.Block) bool { return slices.Contains(flows, flowOf(b)) })
}
