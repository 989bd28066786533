package native

// This file selects instructions for integer arithmetic.

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

var (
	aluOps = [isa.NumOps]x86.ALU{isa.Add: x86.ADD, isa.Sub: x86.SUB, isa.Xor: x86.XOR, isa.Or: x86.OR, isa.And: x86.AND}
	shifts = [isa.NumOps]x86.Shift{isa.Sll: x86.SHL, isa.Srl: x86.SHR, isa.Sra: x86.SAR}
	conds  = [isa.NumOps]x86.Cond{
		isa.Beq: x86.Equal, isa.Bne: x86.NotEqual, isa.Blt: x86.Less, isa.Bge: x86.GreaterOrEqual,
		isa.Bltu: x86.Below, isa.Bgeu: x86.AboveOrEqual, isa.Slt: x86.Less, isa.Sltu: x86.Below,
	}
)

func (c *compiler) integer(op *region.Op) {
	size := int(op.Width)
	switch op.Op {
	case isa.Add, isa.Sub, isa.Xor, isa.Or, isa.And, isa.Mul:
		c.binary(op, size)
	case isa.Sll, isa.Srl, isa.Sra:
		c.shift(op, size)
	case isa.Slt, isa.Sltu:
		c.setLess(op)
	case isa.Mulh, isa.Mulhsu, isa.Mulhu:
		c.held = isa.Zero
		c.finish(op, size, c.multiplyHigh(op, size))
	default:
		c.held = isa.Zero
		c.finish(op, size, c.divide(op, size))
	}
}

// inPlace reports whether op can work on its destination in memory.
func (c *compiler) inPlace(op *region.Op, size int) bool {
	_, homed := c.at(op.Rd).Reg()
	return !homed && op.Rd == op.Rs1 && !c.extends(op, size)
}

func (c *compiler) binary(op *region.Op, size int) {
	a, b := op.Rs1, op.Rs2
	if b == op.Rd && op.Op != isa.Sub {
		a, b = b, a
	}
	dst := c.homeOr(op.Rd, value)
	regA, homedA := c.at(a).Reg()
	regB, homedB := c.at(b).Reg()
	switch {
	case b == isa.Zero && op.Op == isa.Add && op.Imm == 0:
		c.move(op, size)
		return
	case op.Op != isa.Mul && c.inPlace(op, size):
		if b == isa.Zero {
			c.OpImm(aluOps[op.Op], size, c.at(a), op.Imm)
		} else {
			c.OpTo(aluOps[op.Op], size, c.at(a), c.inReg(b, value))
		}
		return
	case b == isa.Zero:
		c.binaryImm(op, size, dst)
	case op.Op == isa.Add && homedA && homedB && dst != regA:
		c.Lea(size, dst, x86.Indexed(regA, regB, 1, 0))
	default:
		if b == op.Rd && a != b {
			dst = value
		}
		if c.load(dst, a); op.Op == isa.Mul {
			c.Imul(size, dst, c.at(b))
		} else {
			c.Op(aluOps[op.Op], size, dst, c.at(b))
		}
	}
	c.finish(op, size, dst)
}

func (c *compiler) move(op *region.Op, size int) {
	dst := c.homeOr(op.Rd, value)
	if c.extends(op, size) {
		c.Movsx(c.size, dst, size, c.at(op.Rs1))
		c.commit(op.Rd, dst)
	} else {
		c.commit(op.Rd, c.inReg(op.Rs1, dst))
	}
}

func (c *compiler) binaryImm(op *region.Op, size int, dst x86.Reg) {
	switch src, homed := c.at(op.Rs1).Reg(); {
	case op.Op == isa.Mul:
		c.ImulImm(size, dst, c.at(op.Rs1), op.Imm)
	case op.Op == isa.Add && homed && src != dst:
		c.Lea(size, dst, x86.At(src, op.Imm))
	case op.Op == isa.And && (op.Imm == 0xff || op.Imm == 0xffff):
		c.Movzx(dst, bits.Len32(uint32(op.Imm))/8, c.at(op.Rs1))
	default:
		c.load(dst, op.Rs1)
		c.OpImm(aluOps[op.Op], size, x86.R(dst), op.Imm)
	}
}

func (c *compiler) shift(op *region.Op, size int) {
	dst, count := c.homeOr(op.Rd, value), uint8(op.Imm)&uint8(8*size-1)
	switch {
	case op.Rs2 != isa.Zero:
		c.Shiftx(shifts[op.Op], size, dst, c.at(op.Rs1), c.inReg(op.Rs2, value))
	case count == 0:
		c.move(op, size)
		return
	default:
		c.load(dst, op.Rs1)
		c.ShiftImm(shifts[op.Op], size, x86.R(dst), count)
		if op.Op == isa.Srl {
			size = c.size // the sign is clear
		}
	}
	c.finish(op, size, dst)
}

// compare sets the flags for a branch or slt, and returns its condition. It may use value.
func (c *compiler) compare(op *region.Op) x86.Cond {
	a, cond, size := c.at(op.Rs1), conds[op.Op], int(op.Width)
	regA, homedA := a.Reg()
	switch {
	case op.Rs1 == isa.Zero && op.Rs2 != isa.Zero:
		c.OpImm(x86.CMP, size, c.at(op.Rs2), 0)
		cond = cond.Swapped()
	case op.Rs2 != isa.Zero && homedA:
		c.Op(x86.CMP, size, regA, c.at(op.Rs2))
	case op.Rs2 != isa.Zero:
		c.OpTo(x86.CMP, size, a, c.inReg(op.Rs2, value))
	case op.Imm == 0 && homedA:
		c.Test(size, a, regA)
	default:
		c.OpImm(x86.CMP, size, a, op.Imm)
	}
	if op.Swapped {
		return cond.Swapped()
	}
	return cond
}

func (c *compiler) setLess(op *region.Op) {
	dst := c.homeOr(op.Rd, value)
	if dst != value && op.Rd != op.Rs1 && op.Rd != op.Rs2 {
		c.Op(x86.XOR, 4, dst, x86.R(dst))
		c.Setcc(c.compare(op), dst)
		return
	}
	// Writing only the low byte of an operand's home waits for nothing new.
	c.Setcc(c.compare(op), dst)
	c.Movzx(dst, 1, x86.R(dst))
	c.commit(op.Rd, dst)
}

func (c *compiler) multiplyHigh(op *region.Op, size int) (result x86.Reg) {
	a, b := c.at(op.Rs1), c.at(op.Rs2)
	if size == 4 {
		c.widen(value, a, op.Op != isa.Mulhu)
		c.widen(address, b, op.Op == isa.Mulh)
		c.Imul(8, value, x86.R(address))
		c.ShiftImm(x86.SHR, 8, x86.R(value), 32)
		return value
	}
	if c.Mov(8, value, a); op.Op == isa.Mulh {
		c.Unary(x86.IMUL, 8, b)
	} else {
		c.Unary(x86.MUL, 8, b)
	}
	if op.Op == isa.Mulhsu { // a negative factor is 2^64 less than its unsigned reading
		c.Mov(8, value, a)
		c.ShiftImm(x86.SAR, 8, x86.R(value), 63)
		c.Op(x86.AND, 8, value, b)
		c.Op(x86.SUB, 8, address, x86.R(value))
	}
	return address
}

// widen extends a word to 64 bits.
func (c *compiler) widen(dst x86.Reg, src x86.Operand, signed bool) {
	if signed {
		c.Movsx(8, dst, 4, src)
	} else {
		c.Movzx(dst, 4, src)
	}
}
