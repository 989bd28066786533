package region

// This pass drops results that are overwritten unseen, and the sign extension
// of those whose upper half is. Wherever code may exit, every register is seen.

import "github.com/rvsim-project/rvsim/internal/isa"

func (r *Region) dropDeadWrites() {
	// What is needed at the start of each node: a register at all, and its upper half.
	type need struct{ low, high Set }
	all := need{everything, everything}
	before := make([]need, len(r.Nodes))
	for k := len(r.Nodes) - 1; k >= 0; k-- {
		n, live := r.Nodes[k], need{}
		if n.Flow != Goes && n.Flow != Branches {
			live = all
		}
		for _, e := range n.Out {
			if e.To == nil || e.isBack() || e.ChecksPage {
				live = all
			} else {
				live = need{live.low | before[e.To.Index].low, live.high | before[e.To.Index].high}
			}
		}
		for i := len(n.Ops) - 1; i >= 0; i-- {
			op := &n.Ops[i]
			if op.Form == Dropped {
				continue
			}
			if (op.Form == Constant || op.Form == AsIs && op.Op.IsInteger()) && !live.low.Has(op.Rd) {
				op.Form = Dropped
				continue
			}
			op.Narrow = !live.high.Has(op.Rd)
			live = need{live.low&^op.writes() | op.reads(), live.high&^op.writes() | op.readsWhole()}
			if op.mayExit() {
				live = all
			}
		}
		if before[k] = live; n.Polls {
			before[k] = all
		}
	}
}

func (op *Op) mayExit() bool {
	switch {
	case op.Form != AsIs:
		return op.Form == Hart
	case op.Op.IsAccess():
		return !op.Guard.IsZero() || op.Path == Absolute && op.Op.IsStore()
	}
	return !op.Op.IsInteger() && !op.Op.IsBranch()
}

// readsWhole returns the operands whose upper halves matter.
func (op *Op) readsWhole() Set {
	switch {
	case op.Op.IsInteger() && (op.Width == 4 || op.Narrow && (commutes(op.Op) || op.Op == isa.Sub || op.Op == isa.Sll)):
		return 0
	case op.Op == isa.Store && op.Width <= 4:
		return setOf(op.Rs1)
	}
	return op.reads()
}
