package region

// This pass drops results that are overwritten unseen, and puts off the sign
// extension of words. Wherever code may exit every register is seen, but an
// exit can extend a word itself.

import "github.com/rvsim-project/rvsim/internal/isa"

// need is the registers that are needed at all, and those needed with their upper half.
type need struct{ some, whole Set }

func (r *Region) dropDeadWrites() {
	before := make([]need, len(r.Nodes))
	for k := len(r.Nodes) - 1; k >= 0; k-- {
		n, live := r.Nodes[k], need{}
		if n.Flow != Goes && n.Flow != Branches {
			live = need{everything, everything}
		}
		for _, e := range n.Out {
			switch {
			case e.To == nil:
				live.some = everything
			case e.ChecksPage, e.To.Polls:
				live = need{everything, everything}
			default:
				live = need{live.some | before[e.To.Index].some, live.whole | before[e.To.Index].whole}
			}
		}
		for i := len(n.Ops) - 1; i >= 0; i-- {
			live = r.needBefore(&n.Ops[i], live)
		}
		if len(n.in) > 1 {
			live.whole = live.some // paths must agree on what is unextended
		}
		if before[k], n.live = live, live.some; n.Polls {
			n.live = everything
		}
	}
	r.trackUnextended()
}

func (r *Region) needBefore(op *Op, live need) need {
	computes := op.Form == AsIs && op.Op.IsInteger()
	if (computes || op.Form == Constant) && !live.some.Has(op.Rd) {
		op.Form = Dropped
	}
	if op.Form == Dropped {
		return live
	}
	if computes && r.XLEN == 64 && !live.whole.Has(op.Rd) && (op.ofWords || op.Width == 4 && op.mayBeNegative()) {
		op.Narrow, op.Width = true, 4
	}
	live = need{live.some&^op.writes() | op.reads(), live.whole&^op.writes() | op.readsWhole()}
	if op.mayExit() {
		live.some = everything
	}
	return live
}

// mayBeNegative is false for the word results that come extended for nothing.
func (op *Op) mayBeNegative() bool {
	return op.Idiom != Extension && op.Op != isa.Slt && op.Op != isa.Sltu && (op.Op != isa.Srl || op.Imm&31 == 0)
}

func (op *Op) mayExit() bool {
	switch {
	case op.Form != AsIs:
		return op.Form == Hart
	case op.Op.IsAccess():
		return !op.Guard.IsZero() || op.Path != Shared && (op.Path != Absolute || op.Op.IsStore())
	}
	return !op.Op.IsInteger() && !op.Op.IsBranch()
}

// readsWhole returns the operands whose upper halves matter.
func (op *Op) readsWhole() Set {
	switch {
	case op.Skips != nil:
	case op.Idiom == Extension, (op.Op.IsInteger() || op.Op.IsBranch()) && op.Width == 4:
		return 0
	case op.Op == isa.Store && op.Width <= 4:
		return setOf(op.Rs1)
	}
	return op.reads()
}

// trackUnextended tells each exit which registers it has to extend.
func (r *Region) trackUnextended() {
	after := make([]Set, len(r.Nodes))
	for _, n := range r.Nodes {
		var unextended Set
		if e := n.in[0]; len(n.in) == 1 && !e.fromOutside() {
			unextended = after[e.From.Index]
		}
		for i := range n.Ops {
			op := &n.Ops[i]
			op.Unextended = unextended
			if unextended &^= op.writes(); op.Narrow {
				unextended |= setOf(op.Rd)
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
