package region

// This pass chooses which guest registers live in host registers. The region and
// then each loop start from what surrounds them, and exchange a register
// wherever that saves more than the loads and stores at their borders cost.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// Assignment gives guest registers their homes. The back end numbers the homes,
// and each holds only x or only f registers.
type Assignment struct {
	Held  []isa.Reg // by home
	home  [isa.NumRegs]uint8
	homed Set
}

// NewAssignment puts held[i] in home i.
func NewAssignment(held ...isa.Reg) *Assignment {
	a := &Assignment{Held: held}
	for i, r := range held {
		a.home[r], a.homed = uint8(i), a.homed|setOf(r)
	}
	return a
}

// Home returns where a register lives, unless that is memory.
func (a *Assignment) Home(r isa.Reg) (home int, ok bool) { return int(a.home[r]), a.homed.Has(r) }

// Transfer changes from one assignment to another: first the stores, then the loads.
type Transfer struct {
	From, To    *Assignment
	Store, Load Set
}

// transfer also returns which registers are then newer than their copy in memory.
func transfer(from, to *Assignment, dirty Set) (Transfer, Set) {
	t := Transfer{From: from, To: to}
	for home := 0; from != to && home < len(from.Held); home++ {
		if from.Held[home] != to.Held[home] {
			t.Store, t.Load = t.Store|setOf(from.Held[home]), t.Load|setOf(to.Held[home])
		}
	}
	t.Store &= dirty
	return t, dirty &^ t.Store & to.homed
}

func (r *Region) assignRegisters() {
	whole := &loop{header: r.Entry.To, nodes: r.Nodes}
	for _, n := range r.Nodes {
		n.Regs, whole.holds[n.Index] = r.Convention, true
	}
	for _, l := range append([]*loop{whole}, r.loops...) {
		regs := improve(l.header.Regs, l.nodes, storeAndLoad*l.crossings())
		for _, n := range l.nodes {
			n.Regs = regs
		}
	}
	// A long straight run uses different registers as it goes, so it drifts.
	for _, n := range r.Nodes {
		if e := n.in[0]; len(n.in) == 1 && !e.fromOutside() && len(e.From.Ops) == code.MaxInsts {
			n.Regs = improve(e.From.Regs, []*Node{n}, storeAndLoad*n.frequency)
		}
	}
	r.planTransfers()
}

// storeAndLoad is the cost of an exchange, in uses of a register in memory.
const storeAndLoad = 2

// improve makes the exchanges that save the nodes more than the price.
func improve(best *Assignment, nodes []*Node, price float32) *Assignment {
	var uses [isa.NumRegs]float32
	for _, n := range nodes {
		for i := range n.Ops {
			op := &n.Ops[i]
			for r := range op.reads().All() {
				uses[r] += n.frequency
			}
			if op.Form == AsIs || op.Form == Constant {
				uses[op.Rd] += n.frequency
			}
		}
	}
	for {
		gain, home, newcomer := price, -1, isa.Zero
		for r := range (everything &^ best.homed &^ 1).All() {
			for i := 0; uses[r] > gain && i < len(best.Held); i++ {
				if old := best.Held[i]; old.IsFloat() == r.IsFloat() && uses[r]-uses[old] > gain {
					gain, home, newcomer = uses[r]-uses[old], i, r
				}
			}
		}
		if home < 0 {
			return best
		}
		held := slices.Clone(best.Held)
		held[home] = newcomer
		best = NewAssignment(held...)
	}
}

// crossings returns how often control passes the loop's border.
func (l *loop) crossings() (sum float32) {
	for _, n := range l.nodes {
		for _, e := range n.in {
			if e.fromOutside() || !l.holds[e.From.Index] {
				sum += 2 * e.frequency() // what comes in goes out
			}
		}
	}
	return sum
}

func (r *Region) planTransfers() {
	dirty := make([]Set, len(r.Nodes)) // at each node's start
	cross := func(e *Edge, from *Assignment, d Set) (grew bool) {
		if e.fromOutside() {
			from, d = r.Convention, r.Convention.homed
		}
		if e.To == nil {
			// Extending a word writes its host register, even where the node only reads it.
			e.Transfer, _ = transfer(from, r.Convention, d|e.Extend)
			return false
		}
		e.Transfer, d = transfer(from, e.To.Regs, d)
		if !e.ChecksPage {
			e.Transfer.Store &= e.To.live
			e.Transfer.Load &= e.To.live
		}
		grew = d&^dirty[e.To.Index] != 0
		dirty[e.To.Index] |= d
		return grew && e.isBack()
	}
	cross(r.Entry, nil, 0)
	for again := true; again; {
		again = false
		for _, n := range r.Nodes {
			d := dirty[n.Index]
			for i := range n.Ops {
				d |= setOf(n.Ops[i].Rd) & n.Regs.homed
			}
			n.Spill, _ = transfer(n.Regs, r.Convention, d)
			for _, e := range n.Out {
				again = cross(e, n.Regs, d) || again
			}
		}
	}
}
