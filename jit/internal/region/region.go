// Package region plans the native code for a hot part of a program: which
// blocks it holds, what each must check, and where registers live. It is the
// optimiser of the native tier, and knows no host instruction.
//
// A region is a control-flow graph with one entry. Its nodes hold copies of the
// guest's instructions, which the passes rewrite and annotate in place. There is
// no SSA form, because every exit must find the guest's registers as the guest
// would have left them. [Planner.Plan] lists the passes, and each has a file.
//
// The passes optimise an instruction only as far as the properties of its
// operation allow. An isa.GenericInt can be folded to a constant or dropped. Of an
// isa.GenericFloat they know just the registers that it reads and writes.
package region

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// Target is what the planner needs to know about a back end.
type Target interface {
	// Convention returns where the guest's registers are between regions.
	Convention() *Assignment
	// CanSelect reports whether the back end has host code for an instruction. The
	// planner does not ask about jumps, branches and constants, which every back end
	// must support.
	CanSelect(in *isa.Inst) bool
}

// Assumptions is what holds whenever a region runs, besides its blocks' Mode.
type Assumptions struct {
	Target    Target
	XLEN      int
	LRSCGrain uint64
	// Unaligned means that misaligned loads and stores do not trap.
	Unaligned bool
	// Flat means that loads and stores go to the flat window, not through the TLB.
	Flat bool
	// FixedGP means that gp holds GP, and that no block writes it.
	FixedGP bool
	GP      uint64
}

// Region is a graph of blocks with one entry.
type Region struct {
	Assumptions
	planner *Planner
	Entry   *Edge
	// Blocks lists the blocks that the region depends on. The entry's comes first,
	// and a block may appear more than once.
	Blocks []*code.Block
	// Nodes lists the nodes in reverse postorder, and Layout in the order of their code.
	Nodes, Layout []*Node
	// loops lists each loop before those that it contains.
	loops []*loop
}

// Plan grows a region from a block, and runs every pass over it. The result is
// valid until the next call, but its register assignments stay valid.
func (p *Planner) Plan(entry *code.Block, find Source, assume Assumptions) *Region {
	p.reset()
	r := &Region{Assumptions: assume, planner: p}
	r.grow(entry, find)
	r.order()
	r.estimateFrequencies()
	r.findLoops()
	r.foldConstants()
	r.findInductionVariables()
	r.placeGuards()
	r.findWords()
	r.fuse()
	r.chargeBudget()
	r.dropDeadWrites()
	r.assignRegisters()
	r.layOut()
	return r
}

// Flow says how control leaves a node.
type Flow uint8

// The flows.
const (
	// Continues follows the node's only edge. An inlined call does so too.
	Continues Flow = iota
	// Branches follows Out[code.ToEnd] or Out[code.ToTarget].
	Branches
	// Calls leaves the region, and comes back along the node's only edge.
	Calls
	// Returns goes back to the code that called the region.
	Returns
	// ReturnsInline ends an inlined call. It follows the node's only edge if the
	// return address is the expected one, and otherwise jumps to that address.
	ReturnsInline
	// JumpsIndirect goes to the address in a register.
	JumpsIndirect
	// Stops ends in an instruction that the hart performs, and that seldom leads
	// to the next one. The node has no edge.
	Stops
)

// Node is one copy of a block in a region. Inlining and unrolling make several.
type Node struct {
	Block *code.Block
	// Insts has an element for each instruction of the block.
	Insts []Inst
	Flow  Flow
	Out   []*Edge
	// Index is the node's position in Region.Nodes.
	Index int
	// Depth is the number of inlined calls that the node lies in.
	Depth int

	// Uncharged is how many instructions have run, on entry to the node, that have
	// not been subtracted from the budget yet.
	Uncharged int
	// Polls means that the node starts by subtracting them and testing the budget.
	Polls bool
	// StartsHotLoop means that the node's code is worth aligning.
	StartsHotLoop bool
	Regs          *Assignment
	// ToConvention comes before the call, return or indirect jump that ends the node.
	ToConvention Transfer

	incoming []*Edge
	call     *inlinedCall
	copy     unrollCopy
	// frequency estimates how often the node runs for each entry to the region.
	frequency float32
	// headed is the largest loop that has this node as its header, or nil. hotPart
	// is the part of that loop which the frequent back edges close.
	headed, hotPart *loop
	// innermost is the smallest loop that contains the node, or nil.
	innermost *loop
	// liveIn holds the registers whose values are needed at the node's start.
	liveIn Set
}

func (n *Node) last() *Inst { return &n.Insts[len(n.Insts)-1] }

// likeliest returns the edge that is taken most, or nil if there is none.
func (n *Node) likeliest() (best *Edge) {
	for _, e := range n.Out {
		if best == nil || e.probability > best.probability {
			best = e
		}
	}
	return best
}

// onlyPredecessor returns the node that always runs just before n, or nil.
func (n *Node) onlyPredecessor() *Node {
	if len(n.incoming) != 1 || n.incoming[0].fromOutside() {
		return nil
	}
	return n.incoming[0].From
}

// Edge leads to a node, or out of the region.
type Edge struct {
	// From is nil for the region's entry, and To is nil for an exit.
	From, To *Node
	PC       uint64
	// Depth is the number of inlined calls that the edge's end lies in.
	Depth int
	// Cold marks an exit that is one only because the profile hardly saw it taken.
	Cold bool

	// The next five fields say what happens along the edge, in that order.

	// Extend holds the registers whose low words must be sign-extended.
	Extend   Set
	Transfer Transfer
	// Charge is subtracted from the budget.
	Charge int
	// ChecksPage asks whether PC still maps to the block of To.
	ChecksPage bool
	// Guards are those that have been hoisted out of the loop that starts at To.
	Guards []Guard

	call        *inlinedCall
	copy        unrollCopy
	probability float32
	// weight is how often the rarest edge on the path to here was taken.
	weight uint64
}

// Likelier reports whether e is taken more often than another edge of its node.
func (e *Edge) Likelier(other *Edge) bool { return e.probability > other.probability }

// fromOutside reports whether code outside the region has run just before the edge.
func (e *Edge) fromOutside() bool { return e.From == nil || e.From.Flow == Calls }

func (e *Edge) isBack() bool { return e.From != nil && e.To != nil && e.To.Index <= e.From.Index }

func (e *Edge) frequency() float32 {
	if e.From == nil {
		return 1
	}
	return e.From.frequency * e.probability
}

// edges yields every edge of the region.
func (r *Region) edges(yield func(*Edge) bool) {
	if !yield(r.Entry) {
		return
	}
	for _, n := range r.Nodes {
		for _, e := range n.Out {
			if !yield(e) {
				return
			}
		}
	}
}
