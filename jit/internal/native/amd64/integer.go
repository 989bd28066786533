package amd64

// This file selects instructions for integer arithmetic. The second operand is Imm
// if Rs2 is x0. The planner may have put any 32-bit constant there.

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// alu returns the selector of an addition, a subtraction or a bitwise operation.
func alu(op x86.ALU) selector {
	return func(c *compiler, in *region.Inst) { c.alu(in, op) }
}

func (c *compiler) alu(in *region.Inst, op x86.ALU) {
	size, dst := int(in.Width), c.regOr(in.Rd, rax)
	a, b := twoAddressOperands(in)
	regA, aInHostReg := c.at(a).Reg()
	regB, bInHostReg := c.at(b).Reg()
	switch {
	case b == isa.Zero && op == x86.ADD && in.Imm == 0:
		c.move(in, size)
		return
	case c.worksInMemory(in, size):
		if b == isa.Zero {
			c.OpImm(op, size, c.at(a), in.Imm)
		} else {
			c.OpTo(op, size, c.at(a), c.inReg(b, rax))
		}
		return
	case b == isa.Zero:
		c.aluImm(in, op, dst)
	case op == x86.ADD && aInHostReg && bInHostReg && dst != regA:
		c.Lea(size, dst, x86.Indexed(regA, regB, 1, 0))
	default:
		if b == in.Rd && a != b {
			dst = rax // Loading a into Rd would overwrite b.
		}
		c.load(dst, a)
		c.Op(op, size, dst, c.at(b))
	}
	c.commitExtended(in, size, dst)
}

// twoAddressOperands returns the source registers, with Rd first if the operation allows.
func twoAddressOperands(in *region.Inst) (a, b isa.Reg) {
	if in.Rs2 == in.Rd && isa.Commutes(in.Op) {
		return in.Rs2, in.Rs1
	}
	return in.Rs1, in.Rs2
}

// worksInMemory reports whether Rd is in memory, and can be updated where it is.
func (c *compiler) worksInMemory(in *region.Inst, size int) bool {
	_, inHostReg := c.at(in.Rd).Reg()
	return !inHostReg && in.Rd == in.Rs1 && !c.mustExtend(in, size)
}

func (c *compiler) aluImm(in *region.Inst, op x86.ALU, dst x86.Reg) {
	size := int(in.Width)
	switch src, inHostReg := c.at(in.Rs1).Reg(); {
	case op == x86.ADD && inHostReg && src != dst:
		c.Lea(size, dst, x86.At(src, in.Imm))
	case op == x86.AND && (in.Imm == 0xff || in.Imm == 0xffff):
		c.Movzx(dst, bits.Len32(uint32(in.Imm))/8, c.at(in.Rs1))
	default:
		c.load(dst, in.Rs1)
		c.OpImm(op, size, x86.R(dst), in.Imm)
	}
}

// move copies size bytes of Rs1 to Rd.
func (c *compiler) move(in *region.Inst, size int) {
	dst := c.regOr(in.Rd, rax)
	if c.mustExtend(in, size) {
		c.Movsx(c.xsize, dst, size, c.at(in.Rs1))
		c.commit(in.Rd, dst)
	} else {
		c.commit(in.Rd, c.inReg(in.Rs1, dst))
	}
}

func shift(op x86.Shift) selector {
	return func(c *compiler, in *region.Inst) {
		size := int(in.Width)
		dst, count := c.regOr(in.Rd, rax), uint8(in.Imm)&uint8(8*size-1)
		switch {
		case in.Rs2 != isa.Zero:
			c.Shiftx(op, size, dst, c.at(in.Rs1), c.inReg(in.Rs2, rax))
		case count == 0:
			c.move(in, size)
			return
		default:
			c.load(dst, in.Rs1)
			c.ShiftImm(op, size, x86.R(dst), count)
			if op == x86.SHR {
				size = c.xsize // The sign bit is clear, so the result needs no extension.
			}
		}
		c.commitExtended(in, size, dst)
	}
}

// compare compares the operands of a branch or an slt, and may use rax. It is given
// a condition on the guest's operands, and returns the same on the host's flags.
func (c *compiler) compare(in *region.Inst, cond x86.Cond) x86.Cond {
	a, size := c.at(in.Rs1), int(in.Width)
	switch regA, inHostReg := a.Reg(); {
	case in.Rs2 == isa.Zero:
		c.compareImm(size, in.Rs1, in.Imm)
	case in.Rs1 == isa.Zero:
		c.OpImm(x86.CMP, size, c.at(in.Rs2), 0)
		cond = cond.Swapped()
	case inHostReg:
		c.Op(x86.CMP, size, regA, c.at(in.Rs2))
	default:
		c.OpTo(x86.CMP, size, a, c.inReg(in.Rs2, rax))
	}
	if in.Swapped {
		return cond.Swapped()
	}
	return cond
}

// setIf returns the selector that sets Rd to whether the operands meet a condition.
func setIf(cond x86.Cond) selector {
	return func(c *compiler, in *region.Inst) {
		dst := c.regOr(in.Rd, rax)
		if dst != rax && in.Rd != in.Rs1 && in.Rd != in.Rs2 {
			// Clearing the register first breaks setcc's dependence on its old value.
			c.Op(x86.XOR, 4, dst, x86.R(dst))
			c.Setcc(c.compare(in, cond), dst)
			return
		}
		// The comparison may need dst, which can therefore be cleared only afterwards.
		c.Setcc(c.compare(in, cond), dst)
		c.Movzx(dst, 1, x86.R(dst))
		c.commit(in.Rd, dst)
	}
}

func multiply(c *compiler, in *region.Inst) {
	size, dst := int(in.Width), c.regOr(in.Rd, rax)
	if a, b := twoAddressOperands(in); b == isa.Zero {
		c.ImulImm(size, dst, c.at(in.Rs1), in.Imm)
	} else {
		c.load(dst, a)
		c.Imul(size, dst, c.at(b))
	}
	c.commitExtended(in, size, dst)
}

// multiplyHigh returns the selector for the upper half of a product. The second
// factor may be signed only if the first is.
func multiplyHigh(signedA, signedB bool) selector {
	return func(c *compiler, in *region.Inst) {
		a, b := c.at(in.Rs1), c.at(in.Rs2)
		c.claimRDX()
		if in.Width == 4 {
			c.extendWord(rax, a, signedA)
			c.extendWord(rdx, b, signedB)
			c.Imul(8, rax, x86.R(rdx))
			c.ShiftImm(x86.SHR, 8, x86.R(rax), 32)
			c.commitExtended(in, 4, rax)
			return
		}
		c.Mov(8, rax, a)
		if signedB {
			c.Unary(x86.IMUL, 8, b)
		} else {
			c.Unary(x86.MUL, 8, b)
		}
		if signedA && !signedB {
			// A negative a is 2^64 less than its unsigned reading, so subtract b for it.
			c.Mov(8, rax, a)
			c.ShiftImm(x86.SAR, 8, x86.R(rax), 63)
			c.Op(x86.AND, 8, rax, b)
			c.Op(x86.SUB, 8, rdx, x86.R(rax))
		}
		c.commit(in.Rd, rdx)
	}
}

// extendWord extends the low word of src to 64 bits.
func (c *compiler) extendWord(dst x86.Reg, src x86.Operand, signed bool) {
	if signed {
		c.Movsx(8, dst, 4, src)
	} else {
		c.Movzx(dst, 4, src)
	}
}
