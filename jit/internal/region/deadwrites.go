package region

// This pass is dead-code elimination, by a backward liveness analysis that also
// tracks the upper half of each register. It drops a result that is overwritten
// before anything sees it, and the sign extension of a word whose upper half
// nothing reads.
//
// Every register is live wherever native code may exit. Its upper half is not,
// because an exit can extend a word itself.

import "github.com/rvsim-project/rvsim/internal/isa"

// liveness holds the registers that are live at all, and those whose upper half is live.
type liveness struct{ regs, upper Set }

func (r *Region) dropDeadWrites() {
	allLive := liveness{everything, everything}
	before := make([]liveness, len(r.Nodes))
	for k := len(r.Nodes) - 1; k >= 0; k-- {
		n, live := r.Nodes[k], liveness{}
		if n.Flow != Continues && n.Flow != Branches {
			live = allLive
		}
		for _, e := range n.Out {
			switch {
			case e.To == nil:
				live.regs = everything
			case e.ChecksPage, e.To.Polls: // This covers every back edge.
				live = allLive
			default:
				live.regs |= before[e.To.Index].regs
				live.upper |= before[e.To.Index].upper
			}
		}
		for i := len(n.Insts) - 1; i >= 0; i-- {
			r.trimResult(&n.Insts[i], live)
			live = n.Insts[i].liveBefore(live)
		}
		if len(n.incoming) > 1 {
			// Paths that meet must agree on what is unextended, so nothing live is.
			live.upper = live.regs
		}
		before[k], n.liveIn = live, live.regs
		if n.Polls {
			n.liveIn = everything
		}
	}
	r.trackUnextended()
}

// trimResult drops an instruction whose result is dead, or narrows one of whose
// result only the low word is live.
func (r *Region) trimResult(in *Inst, live liveness) {
	computes := in.Kind == Selected && in.Op.IsInteger()
	switch {
	case (computes || in.Kind == Constant) && !live.regs.Has(in.Rd):
		in.Kind = Dropped
	case !computes || !isa.IsArithmetic(in.Op) || r.XLEN == 32 || live.upper.Has(in.Rd):
	case in.keepsWords, in.Width == 4 && in.needsExtension():
		in.Narrow, in.Width = true, 4
	}
}

// liveBefore returns what is live before the instruction, given what is live after it.
func (in *Inst) liveBefore(live liveness) liveness {
	if in.Kind == Dropped {
		return live
	}
	live.regs = live.regs&^in.writes() | in.reads()
	live.upper = live.upper&^in.writes() | in.readsUpper()
	if in.mayExit() {
		live.regs = everything
	}
	return live
}

// needsExtension reports whether it takes an extra step to sign-extend a word
// result. It does not if the result is never negative, or is an extension itself.
func (in *Inst) needsExtension() bool {
	return in.Idiom != Extension && in.Op != isa.Slt && in.Op != isa.Sltu && (in.Op != isa.Srl || in.Imm&31 == 0)
}

// readsUpper returns the operands whose upper halves may matter.
func (in *Inst) readsUpper() Set {
	switch {
	case in.Kind != Selected, in.Predicated != nil:
	case in.Idiom == Extension, (isa.IsArithmetic(in.Op) || in.Op.IsBranch()) && in.Width == 4:
		return 0
	case in.Op == isa.Store && in.Width <= 4:
		return setOf(in.Rs1)
	}
	return in.reads()
}

// trackUnextended tells each exit which registers it has to extend.
func (r *Region) trackUnextended() {
	after := make([]Set, len(r.Nodes))
	for _, n := range r.Nodes {
		var unextended Set
		if from := n.onlyPredecessor(); from != nil {
			unextended = after[from.Index]
		}
		for i := range n.Insts {
			in := &n.Insts[i]
			in.Unextended = unextended
			unextended &^= in.writes()
			if in.Narrow {
				unextended |= setOf(in.Rd)
			}
		}
		after[n.Index] = unextended
		for _, e := range n.Out {
			if e.To == nil && !e.fromOutside() {
				e.Extend = unextended
			}
		}
	}
}
