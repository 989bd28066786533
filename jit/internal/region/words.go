package region

// This pass is a known-sign-bits analysis for RV64. It finds the registers that
// hold a word: a 32-bit value, sign-extended. To compare or combine two words
// needs only their low halves, so dropDeadWrites can then leave out more extensions.

import "github.com/rvsim-project/rvsim/internal/isa"

func (r *Region) findWords() {
	if r.XLEN == 32 {
		return
	}
	after := make([]Set, len(r.Nodes))
	for _, n := range r.Nodes {
		words := everything
		for _, e := range n.incoming {
			if e.fromOutside() {
				words = 0
			} else if !e.isBack() {
				words &= after[e.From.Index]
			}
		}
		if n.headed != nil {
			words &^= n.headed.nonWords()
		}
		for i := range n.Insts {
			in := &n.Insts[i]
			if in.Kind == Selected && in.reads()&^words == 0 {
				in.useWordOperands()
			}
			words &^= in.writes()
			if in.keepsWords || in.makesWord() {
				words |= setOf(in.Rd)
			}
		}
		after[n.Index] = words
	}
}

// nonWords returns the registers to which the loop may write something other than a word.
func (l *loop) nonWords() (regs Set) {
	if l.written == everything {
		return everything
	}
	for _, n := range l.nodes {
		for i := range n.Insts {
			if !n.Insts[i].makesWord() {
				regs |= n.Insts[i].writes()
			}
		}
	}
	return regs
}

// makesWord reports whether the result is known to be a word, whatever the operands.
func (in *Inst) makesWord() bool {
	switch {
	case in.Kind == Constant:
		return in.Value == uint64(int32(in.Value))
	case in.Kind != Selected, in.Predicated != nil:
		return false
	case in.Op == isa.Load:
		return in.Width <= 4
	case in.Op == isa.Loadu:
		return in.Width < 4
	case in.Op == isa.Slt, in.Op == isa.Sltu, in.Op == isa.And && in.Rs2 == isa.Zero && in.Imm >= 0:
		return true
	}
	return isa.IsArithmetic(in.Op) && in.Width == 4
}

// useWordOperands rewrites an instruction whose operands are all words.
func (in *Inst) useWordOperands() {
	switch {
	case in.Op.IsBranch(), in.Op == isa.Slt, in.Op == isa.Sltu:
		// Sign extension preserves both the signed and the unsigned order.
		in.Width = 4
	case in.Op == isa.Xor, in.Op == isa.Or, in.Op == isa.And, in.Op == isa.Add && in.Rs2 == isa.Zero && in.Imm == 0:
		// The result is a word already, so even sext.w becomes a plain move.
		in.Width, in.keepsWords = 8, true
	}
}
