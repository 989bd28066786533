package region

// This pass is register allocation, by weighted use counts over the loop nest. A
// guest register lives either in a host register or in the hart's state in memory,
// for a whole node. The region starts from the convention, and each loop from the
// code around it. Each then replaces a guest register by a busier one wherever that
// saves more than the loads and stores on its boundary cost.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// Assignment says which guest register each host register holds. The back end
// numbers the host registers. Each holds only x registers or only f registers.
type Assignment struct {
	// Guests is indexed by the number of the host register.
	Guests   []isa.Reg
	hostReg  [isa.NumRegs]uint8
	assigned Set
}

// NewAssignment puts guests[i] in host register i.
func NewAssignment(guests ...isa.Reg) *Assignment {
	a := &Assignment{Guests: guests}
	for i, r := range guests {
		a.hostReg[r] = uint8(i)
		a.assigned |= setOf(r)
	}
	return a
}

// HostReg returns the number of the host register that holds r, unless r is in memory.
func (a *Assignment) HostReg(r isa.Reg) (number int, ok bool) {
	return int(a.hostReg[r]), a.assigned.Has(r)
}

// Transfer changes from one assignment to another: first the stores, then the loads.
type Transfer struct {
	From, To    *Assignment
	Store, Load Set
}

// transfer plans a change of assignment. A dirty register is newer in its host
// register than in memory. The second result holds those that are dirty afterwards.
func transfer(from, to *Assignment, dirty Set) (Transfer, Set) {
	t := Transfer{From: from, To: to}
	for i := 0; from != to && i < len(from.Guests); i++ {
		if from.Guests[i] != to.Guests[i] {
			t.Store |= setOf(from.Guests[i])
			t.Load |= setOf(to.Guests[i])
		}
	}
	t.Store &= dirty
	return t, dirty &^ t.Store & to.assigned
}

// exchangeCost is the cost of a store and a load, in uses of a register in memory.
const exchangeCost = 2

func (r *Region) assignRegisters() {
	convention := r.Target.Convention()
	whole := &loop{header: r.Entry.To, nodes: r.Nodes}
	for _, n := range r.Nodes {
		n.Regs, whole.contains[n.Index] = convention, true
	}
	for _, l := range append([]*loop{whole}, r.loops...) {
		regs := improve(l.header.Regs, l.nodes, exchangeCost*l.crossings())
		for _, n := range l.nodes {
			n.Regs = regs
		}
	}
	// Long straight code uses different registers as it goes. So the assignment may
	// also change wherever a block was cut short for its length.
	for _, n := range r.Nodes {
		if from := n.onlyPredecessor(); from != nil && len(from.Insts) == code.MaxInsts {
			n.Regs = improve(from.Regs, []*Node{n}, exchangeCost*n.frequency)
		}
	}
	r.planTransfers(convention)
}

// improve returns an assignment after each exchange that saves the nodes more than
// the given cost, the most profitable first.
func improve(regs *Assignment, nodes []*Node, cost float32) *Assignment {
	var uses [isa.NumRegs]float32
	for _, n := range nodes {
		for i := range n.Insts {
			in := &n.Insts[i]
			for r := range in.reads().All() {
				uses[r] += n.frequency
			}
			if in.Kind == Selected || in.Kind == Constant {
				uses[in.Rd] += n.frequency
			}
		}
	}
	for {
		gain, hostReg, newcomer := cost, -1, isa.Zero
		for r := range (everything &^ regs.assigned &^ (1 << isa.Zero)).All() {
			for i := 0; uses[r] > gain && i < len(regs.Guests); i++ {
				if old := regs.Guests[i]; old.IsFloat() == r.IsFloat() && uses[r]-uses[old] > gain {
					gain, hostReg, newcomer = uses[r]-uses[old], i, r
				}
			}
		}
		if hostReg < 0 {
			return regs
		}
		guests := slices.Clone(regs.Guests)
		guests[hostReg] = newcomer
		regs = NewAssignment(guests...)
	}
}

// crossings returns how often control enters or leaves the loop.
func (l *loop) crossings() (sum float32) {
	for _, n := range l.nodes {
		for _, e := range n.incoming {
			if e.fromOutside() || !l.contains[e.From.Index] {
				sum += 2 * e.frequency() // Each entry is matched by an exit.
			}
		}
	}
	return sum
}

// planTransfers resolves the assignments along each edge. It iterates until the
// sets of dirty registers at the loop headers stop growing.
func (r *Region) planTransfers(convention *Assignment) {
	dirtyIn := make([]Set, len(r.Nodes))
	resolve := func(e *Edge, from *Assignment, dirty Set) (headerChanged bool) {
		if e.fromOutside() {
			from, dirty = convention, convention.assigned
		}
		if e.To == nil {
			// Extending a word writes its host register, even where the node only reads it.
			e.Transfer, _ = transfer(from, convention, dirty|e.Extend)
			return false
		}
		e.Transfer, dirty = transfer(from, e.To.Regs, dirty)
		if !e.ChecksPage {
			e.Transfer.Store &= e.To.liveIn
			e.Transfer.Load &= e.To.liveIn
		}
		grew := dirty&^dirtyIn[e.To.Index] != 0
		dirtyIn[e.To.Index] |= dirty
		return grew && e.isBack()
	}
	resolve(r.Entry, nil, 0)
	for again := true; again; {
		again = false
		for _, n := range r.Nodes {
			dirty := dirtyIn[n.Index]
			for i := range n.Insts {
				dirty |= setOf(n.Insts[i].Rd) & n.Regs.assigned
			}
			n.ToConvention, _ = transfer(n.Regs, convention, dirty)
			for _, e := range n.Out {
				headerChanged := resolve(e, n.Regs, dirty)
				again = again || headerChanged
			}
		}
	}
}
