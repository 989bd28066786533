package region

// This pass finds the registers whose values are known, and folds them into the
// instructions that read them.

import (
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// constants holds values of x registers, sign-extended on RV32.
type constants struct {
	known Set
	value [isa.F0]uint64
}

func (c *constants) get(r isa.Reg) (uint64, bool) {
	if r.IsFloat() {
		return 0, false
	}
	return c.value[r], r == isa.Zero || c.known.Has(r)
}

// small returns a register's value if its low width bytes fit an immediate.
func (c *constants) small(r isa.Reg, width uint8) (int32, bool) {
	v, ok := c.get(r)
	return int32(v), ok && (width < 8 || v == uint64(int32(v)))
}

func (c *constants) set(r isa.Reg, v uint64) {
	if r != isa.Zero {
		c.known, c.value[r] = c.known|setOf(r), v
	}
}

func (c *constants) meet(other *constants) {
	c.known &= other.known
	for r := range c.known.All() {
		if c.value[r] != other.value[r] {
			c.known &^= setOf(r)
		}
	}
}

func (r *Region) foldConstants() {
	after := r.planner.constantPool.take(len(r.Nodes))
	for _, n := range r.Nodes {
		c := &after[n.Index]
		first := true
		for _, e := range n.in {
			switch {
			case e.isBack():
				continue
			case e.fromOutside():
				c.known = 0
			case first:
				*c = after[e.From.Index]
			default:
				c.meet(&after[e.From.Index])
			}
			first = false
		}
		if n.heads != nil {
			c.known &^= n.heads.written
		}
		if r.FixedGP {
			c.set(isa.GP, r.GP)
		}
		pc := n.Block.PC
		for i := range n.Ops {
			r.fold(n, i, pc, c)
			pc += n.Ops[i].Size()
		}
	}
}

func (r *Region) fold(n *Node, i int, pc uint64, c *constants) {
	op := &n.Ops[i]
	switch {
	case op.Form == Hart:
	case op.Op.IsInteger():
		foldInteger(op, pc, c)
	case op.Op.IsBranch():
		foldBranch(op, c)
		for k := range op.Skips {
			foldInteger(&op.Skips[k], 0, c)
			c.known &^= setOf(op.Rd)
		}
	case op.Op.IsAccess():
		r.foldAccess(op, n.Block.GuardLevelOf(i), c)
	case op.Op.IsControl():
		r.foldJump(n, c)
	}
	if c.known &^= op.writes(); op.Form == Constant {
		c.set(op.Rd, op.Value)
	}
}

func foldInteger(op *Op, pc uint64, c *constants) {
	switch {
	case op.Op == isa.Fence, op.Rd == isa.Zero:
		op.Form = Dropped
	case op.Op == isa.Lui, op.Op == isa.Auipc:
		op.Form, op.Value = Constant, code.Constant(&op.Inst, pc)
	default:
		foldArithmetic(op, c)
	}
}

func commutes(op isa.Op) bool {
	return op == isa.Add || op == isa.Xor || op == isa.Or || op == isa.And || op == isa.Mul
}

func foldArithmetic(op *Op, c *constants) {
	a, knowsA := c.get(op.Rs1)
	b, knowsB := c.get(op.Rs2)
	if knowsA && knowsB {
		op.Form, op.Value = Constant, ext.Integer(&op.Inst)(a, b+uint64(op.Imm))
		return
	}
	if knowsA && commutes(op.Op) {
		op.Rs1, op.Rs2 = op.Rs2, op.Rs1
	}
	v, ok := c.small(op.Rs2, op.Width)
	switch {
	case !ok, op.Rs2 == isa.Zero:
	case op.Op == isa.Sub && v != -v:
		op.Op, op.Rs2, op.Imm = isa.Add, isa.Zero, -v
	case op.Op <= isa.Mul, op.Op >= isa.Div && op.Width == 4 && v > 1:
		op.Rs2, op.Imm = isa.Zero, v
	}
}

// foldBranch also clears the offset, so that Imm is part of the second operand.
func foldBranch(op *Op, c *constants) {
	if _, ok := c.small(op.Rs1, op.Width); ok {
		op.Rs1, op.Rs2, op.Swapped = op.Rs2, op.Rs1, true
	}
	op.Imm = 0
	if v, ok := c.small(op.Rs2, op.Width); ok {
		op.Rs2, op.Imm = isa.Zero, v
	}
}

func (r *Region) foldAccess(op *Op, level code.GuardLevel, c *constants) {
	if v, ok := c.small(op.Rs2, op.Width); ok {
		op.Rs2, op.Stored = isa.Zero, v
	}
	base, ok := c.get(op.Rs1)
	address := (base + uint64(op.Imm)) << (64 - r.XLEN) >> (64 - r.XLEN)
	if ok && r.Flat && level == code.SharedGuard && address < 1<<32 && address%uint64(op.Width) == 0 {
		op.Path, op.Rs1, op.Imm, op.Value = Absolute, isa.Zero, 0, address
	}
}

// foldJump leaves the return address in Value. That is all of a direct jump.
func (r *Region) foldJump(n *Node, c *constants) {
	op := n.last()
	op.Value = code.Canonical(n.Block.End, r.XLEN)
	if back, ok := c.get(op.Rs1); ok && n.Flow == ReturnsInner && back == code.Canonical(n.frame.back, r.XLEN) {
		n.Flow = Goes
	}
	switch {
	case n.Flow != Goes && n.Block.Ending == code.Indirect:
	case op.Rd == isa.Zero:
		op.Form = Dropped
	default:
		op.Form = Constant
	}
}
