// Package region plans the native code for a hot part of a program: which
// blocks it holds, what each must check, and where registers live. It knows no
// host instruction.
package region

import (
	"iter"
	"math/bits"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// Assumptions is what holds whenever a region runs, besides its blocks' Mode.
type Assumptions struct {
	XLEN      int
	Unaligned bool // misaligned loads and stores do not trap
	LRSCGrain uint64
	Flat      bool // loads and stores go to the flat window, not through the TLB
	// With FixedGP, gp holds GP and no block writes it.
	FixedGP bool
	GP      uint64
	// Convention is where registers are between regions.
	Convention *Assignment
}

// Region is a graph of blocks with one entry.
type Region struct {
	Assumptions
	planner *Planner
	Entry   *Edge
	Blocks  []*code.Block // that it depends on, the entry first and some more than once
	Nodes   []*Node       // in reverse postorder
	Layout  []*Node       // in the order of their code
	loops   []*loop       // outer ones first
}

// Plan grows a region from a block, and runs every pass over it. The result is
// valid until the next call, and its assignments for good.
func (p *Planner) Plan(entry *code.Block, find Source, assume Assumptions) *Region {
	p.reset()
	r := &Region{Assumptions: assume, planner: p}
	r.grow(entry, find)
	r.order()
	r.estimateFrequencies()
	r.findLoops()
	r.foldConstants()
	r.studyLoops()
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
	Goes         Flow = iota // along its one edge; also an inlined call
	Branches                 // along Out[code.ToEnd] or Out[code.ToTarget]
	Calls                    // out of the region, and back along its one edge
	Returns                  // to whoever called the region
	ReturnsInner             // from an inlined call, along its one edge if the address is right
	Jumps                    // to a register's value
	Stops                    // in the hart, which goes elsewhere
)

// Node is a block in a region. An inlined function has nodes for each call.
type Node struct {
	Block *code.Block
	Ops   []Op // one for each instruction
	Flow  Flow
	Out   []*Edge
	Index int // in Region.Nodes
	Depth int // of inlined calls

	// On entry, Arrears instructions have run that the budget has not been charged
	// for. With Polls, they are charged and the budget is tested.
	Arrears int
	Polls   bool
	HotLoop bool // starts here
	Regs    *Assignment
	Spill   Transfer // to the convention, for a call or an indirect jump

	in        []*Edge
	frame     *frame
	lap       lap
	frequency float32 // for each entry to the region
	heads     *loop   // the largest loop that starts here
	core      *loop   // its hot part
	live      Set     // what its start needs
	inner     *loop   // the smallest loop that holds the node
}

// Edge leads to a node, or out of the region.
type Edge struct {
	From, To *Node // From is nil for the entry, and To for an exit
	PC       uint64
	Depth    int  // of inlined calls
	Cold     bool // an exit only because the profile hardly saw it taken

	// What happens on the way, in this order.
	Extend   Set // words, to their whole registers
	Transfer Transfer
	Charge   int
	// ChecksPage asks whether To is still what its address maps to.
	ChecksPage bool
	Guards     []Guard

	frame  *frame
	lap    lap
	chance float32
	weight uint64 // how often the rarest edge on the way here was taken
}

// Form says what has become of an instruction.
type Form uint8

// The forms.
const (
	AsIs     Form = iota // but a constant operand may have moved to Imm
	Dropped              // nothing needs its result
	Constant             // Rd = Value
	Hart                 // the hart performs it
)

// Op is an instruction, as the passes have rewritten it.
type Op struct {
	isa.Inst
	Form         Form
	Idiom        Idiom
	Count, Bytes uint8 // of the idiom
	// Narrow leaves a word result without its sign extension. An exit before the
	// instruction has to make up for that in the registers of Unextended.
	Narrow     bool
	Unextended Set
	ofWords    bool // the result is a word because the operands are
	// Skips is what a branch jumps over, if it has been made to compute Rd instead.
	// They are charged only if they run.
	Skips []Op
	// Swapped marks a branch that compares Imm with Rs1, not Rs1 with Imm.
	Swapped bool
	// Unboxed holds the singles to test for their NaN boxing first.
	Unboxed Set
	Value   uint64

	// The rest is for loads and stores.
	Path   Path
	Guard  Guard
	Slot   isa.Reg // of the host pointer, on the Shared path through the TLB
	Stored int32   // the value, if Rs2 is x0
}

// Set is a set of guest registers.
type Set uint64

const everything = ^Set(0)

func setOf(r isa.Reg) Set { return 1 << r &^ 1 }

// Has reports whether r is in the set. x0 is in none but everything.
func (s Set) Has(r isa.Reg) bool { return s>>r&1 != 0 }

// All yields the registers in order.
func (s Set) All() iter.Seq[isa.Reg] {
	return func(yield func(isa.Reg) bool) {
		for s != 0 && yield(isa.Reg(bits.TrailingZeros64(uint64(s)))) {
			s &= s - 1
		}
	}
}

func (op *Op) reads() Set {
	if op.Form != AsIs {
		return 0
	}
	regs := setOf(op.Rs1) | setOf(op.Rs2) | setOf(op.Rs3)
	for i := range op.Skips {
		regs |= op.Skips[i].reads() | setOf(op.Rd)
	}
	return regs
}

// writes is everything for the hart, which may run an embedder's code.
func (op *Op) writes() Set {
	switch op.Form {
	case Dropped:
		return 0
	case Hart:
		return everything
	}
	return setOf(op.Rd)
}

// isStep reports whether op adds a constant to a whole register.
func (r *Region) isStep(op *Op) bool {
	return op.Form == AsIs && op.Op == isa.Add && op.Rs2 == isa.Zero && 8*int(op.Width) == r.XLEN
}

func (n *Node) last() *Op { return &n.Ops[len(n.Ops)-1] }

// likeliest returns the edge that is taken most, or nil if there is none.
func (n *Node) likeliest() (best *Edge) {
	for _, e := range n.Out {
		if best == nil || e.chance > best.chance {
			best = e
		}
	}
	return best
}

// Likelier reports whether e is taken more often than another edge of its node.
func (e *Edge) Likelier(other *Edge) bool { return e.chance > other.chance }

// fromOutside reports whether other code has run just before the edge.
func (e *Edge) fromOutside() bool { return e.From == nil || e.From.Flow == Calls }

func (e *Edge) isBack() bool { return e.From != nil && e.To != nil && e.To.Index <= e.From.Index }

func (e *Edge) frequency() float32 {
	if e.From == nil {
		return 1
	}
	return e.From.frequency * e.chance
}
