package native

// This file selects instructions for what planning has made of several of the guest's.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

func (c *compiler) idiom(op *region.Op) {
	dst, size := c.homeOr(op.Rd, value), int(op.Width)
	switch op.Idiom {
	case region.Extension:
		if size = c.size; op.Op == isa.Sra {
			c.Movsx(size, dst, int(op.Bytes), c.at(op.Rs1))
		} else {
			c.Movzx(dst, int(op.Bytes), c.at(op.Rs1))
		}
		if op.Count != 0 {
			c.ShiftImm(x86.SHL, size, x86.R(dst), op.Count)
		}
	case region.ScaledAdd:
		index := c.inReg(op.Rs2, value)
		c.Lea(size, dst, x86.Indexed(c.base(op.Rs1), index, 1<<op.Count, 0))
	default:
		c.Rorx(size, dst, c.at(op.Rs1), op.Count)
	}
	c.finish(op, size, dst)
}

// loadHalves loads 8 bytes as two words.
func (c *compiler) loadHalves(op *region.Op, memory x86.Operand) {
	dst := c.homeOr(op.Rd, address)
	c.held = isa.Zero
	c.Mov(4, value, memory.Plus(4))
	c.Mov(4, dst, memory)
	c.ShiftImm(x86.SHL, 8, x86.R(value), 32)
	c.Op(x86.OR, 8, dst, x86.R(value))
	c.commit(op.Rd, dst)
}

// skip performs what a branch may jump over, and then takes it back if it does.
func (c *compiler) skip(op *region.Op) {
	c.held = isa.Zero
	c.load(address, op.Rd)
	for i := range op.Skips {
		c.emitOp(&op.Skips[i])
	}
	c.inAddress = op.Rd
	taken := c.compare(op)
	c.inAddress = isa.Zero
	result := c.inReg(op.Rd, value)
	c.Cmov(taken, c.size, result, x86.R(address))
	c.commit(op.Rd, result)
	c.Lea(8, address, x86.At(budget, -int32(len(op.Skips))))
	c.Cmov(taken.Not(), 8, budget, x86.R(address))
}
