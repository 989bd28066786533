package region

// This pass is constant propagation and folding. An instruction whose operands
// are all known becomes a Constant. Otherwise a known operand becomes an
// immediate, or a known base an absolute address, where the operation allows it.
// A loop's header forgets the registers that the loop writes.

import (
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// constants holds the known values of x registers, sign-extended on RV32.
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

// immediate returns a register's value, if that is known and a 32-bit immediate
// can stand for it in an operation of the given width.
func (c *constants) immediate(r isa.Reg, width uint8) (int32, bool) {
	v, ok := c.get(r)
	return int32(v), ok && (width < 8 || v == uint64(int32(v)))
}

func (c *constants) set(r isa.Reg, v uint64) {
	if r != isa.Zero {
		c.known |= setOf(r)
		c.value[r] = v
	}
}

// meet keeps only the values on which both agree.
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
		for _, e := range n.incoming {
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
		if n.headed != nil {
			c.known &^= n.headed.written
		}
		if r.FixedGP {
			c.set(isa.GP, r.GP)
		}
		pc := n.Block.PC
		for i := range n.Insts {
			r.fold(n, i, pc, c)
			pc += n.Insts[i].Size()
		}
	}
}

// fold rewrites instruction i of a node, and updates the constants for its result.
func (r *Region) fold(n *Node, i int, pc uint64, c *constants) {
	in := &n.Insts[i]
	switch {
	case in.Kind == Opaque:
	case in.Op.IsInteger():
		foldInteger(in, pc, c)
	case in.Kind == Unselected:
	case in.Op.IsBranch():
		foldBranch(in, c)
		for k := range in.Predicated {
			foldInteger(&in.Predicated[k], 0, c)
			c.known &^= setOf(in.Rd)
		}
	case in.Op.IsAccess():
		r.foldAccess(in, n.Block.GuardLevelOf(i), c)
	case in.Op.IsControl():
		r.foldJump(n, c)
	}
	c.known &^= in.writes()
	if in.Kind == Constant {
		c.set(in.Rd, in.Value)
	}
}

func foldInteger(in *Inst, pc uint64, c *constants) {
	a, knowsA := c.get(in.Rs1)
	b, knowsB := c.get(in.Rs2)
	switch {
	case in.Op == isa.Fence, in.Rd == isa.Zero:
		in.Kind = Dropped
	case in.Op == isa.Lui, in.Op == isa.Auipc:
		in.Kind, in.Value = Constant, code.Constant(&in.Inst, pc)
	case knowsA && knowsB:
		in.Kind, in.Value = Constant, ext.Integer(&in.Inst)(a, b+uint64(in.Imm))
	case in.Kind == Selected:
		if knowsA && isa.Commutes(in.Op) {
			in.Rs1, in.Rs2 = in.Rs2, in.Rs1
		}
		foldSecondOperand(in, c)
	}
}

// foldSecondOperand moves a known Rs2 to Imm. A divisor moves only if it is a
// word above 1, for which a back end can multiply by the reciprocal.
func foldSecondOperand(in *Inst, c *constants) {
	v, ok := c.immediate(in.Rs2, in.Width)
	switch {
	case !ok, in.Rs2 == isa.Zero:
	case in.Op == isa.Sub && v != -v:
		in.Op, in.Rs2, in.Imm = isa.Add, isa.Zero, -v
	case isa.IsCheap(in.Op), isa.IsDivision(in.Op) && in.Width == 4 && v > 1:
		in.Rs2, in.Imm = isa.Zero, v
	}
}

// foldBranch moves a known operand to Imm. It clears the branch's offset in any
// case, so that the second operand is x[Rs2] + Imm, as in arithmetic.
func foldBranch(in *Inst, c *constants) {
	if _, ok := c.immediate(in.Rs1, in.Width); ok {
		in.Rs1, in.Rs2, in.Swapped = in.Rs2, in.Rs1, true
	}
	in.Imm = 0
	if v, ok := c.immediate(in.Rs2, in.Width); ok {
		in.Rs2, in.Imm = isa.Zero, v
	}
}

// foldAccess folds a known value to store, and a known, aligned address in the flat window.
func (r *Region) foldAccess(in *Inst, level code.GuardLevel, c *constants) {
	if v, ok := c.immediate(in.Rs2, in.Width); ok {
		in.Rs2, in.StoredValue = isa.Zero, v
	}
	base, ok := c.get(in.Rs1)
	address := (base + uint64(in.Imm)) << (64 - r.XLEN) >> (64 - r.XLEN)
	if ok && r.Flat && level == code.SharedGuard && address < 1<<32 && address%uint64(in.Width) == 0 {
		in.Path, in.Rs1, in.Imm, in.Value = AbsolutePath, isa.Zero, 0, address
	}
}

// foldJump puts a jump's return address in Value. If the target is known, the
// node's flow does the jumping, and only the write of that address remains.
func (r *Region) foldJump(n *Node, c *constants) {
	in := n.last()
	in.Value = code.Canonical(n.Block.End, r.XLEN)
	if target, ok := c.get(in.Rs1); ok && n.Flow == ReturnsInline && target == code.Canonical(n.call.returnPC, r.XLEN) {
		n.Flow = Continues
	}
	switch {
	case n.Flow != Continues && n.Block.Ending == code.Indirect:
	case in.Rd == isa.Zero:
		in.Kind = Dropped
	default:
		in.Kind = Constant
	}
}
