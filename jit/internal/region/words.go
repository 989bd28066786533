package region

// This pass finds the RV64 registers that hold a sign-extended word. Comparing
// or combining two of them needs only their low halves.

import "github.com/rvsim-project/rvsim/internal/isa"

func (r *Region) findWords() {
	if r.XLEN == 32 {
		return
	}
	after := make([]Set, len(r.Nodes))
	for _, n := range r.Nodes {
		words := everything
		for _, e := range n.in {
			if e.fromOutside() {
				words = 0
			} else if !e.isBack() {
				words &= after[e.From.Index]
			}
		}
		if n.heads != nil {
			words &^= n.heads.widened()
		}
		for i := range n.Ops {
			op := &n.Ops[i]
			if op.Form == AsIs && op.reads()&^words == 0 {
				op.onWords()
			}
			if words &^= op.writes(); op.ofWords || op.makesWord() {
				words |= setOf(op.Rd)
			}
		}
		after[n.Index] = words
	}
}

// widened returns the registers that the loop may give more than a word.
func (l *loop) widened() (regs Set) {
	if l.written == everything {
		return everything
	}
	for _, n := range l.nodes {
		for i := range n.Ops {
			if !n.Ops[i].makesWord() {
				regs |= n.Ops[i].writes()
			}
		}
	}
	return regs
}

// makesWord reports whether the result is a word, whatever the operands.
func (op *Op) makesWord() bool {
	switch {
	case op.Form == Constant:
		return op.Value == uint64(int32(op.Value))
	case op.Form != AsIs, op.Skips != nil:
		return false
	case op.Op == isa.Load:
		return op.Width <= 4
	case op.Op == isa.Loadu:
		return op.Width < 4
	case op.Op == isa.Slt, op.Op == isa.Sltu, op.Op == isa.And && op.Rs2 == isa.Zero && op.Imm >= 0:
		return true
	}
	return op.Op.IsInteger() && op.Width == 4
}

// onWords rewrites an instruction whose operands are all words.
func (op *Op) onWords() {
	switch {
	case op.Op.IsBranch(), op.Op == isa.Slt, op.Op == isa.Sltu:
		op.Width = 4 // sign extension keeps both orders
	case op.Op == isa.Xor, op.Op == isa.Or, op.Op == isa.And, op.Op == isa.Add && op.Rs2 == isa.Zero && op.Imm == 0:
		op.Width, op.ofWords = 8, true
	}
}
