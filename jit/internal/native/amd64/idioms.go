package amd64

// This file selects instructions for what the planner has made of several guest
// instructions: each region.Idiom, and if-converted branches.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

func extension(c *compiler, in *region.Inst) {
	dst := c.regOr(in.Rd, rax)
	if in.Op == isa.Sra {
		c.Movsx(c.xsize, dst, int(in.Bytes), c.at(in.Rs1))
	} else {
		c.Movzx(dst, int(in.Bytes), c.at(in.Rs1))
	}
	if in.Count != 0 {
		c.ShiftImm(x86.SHL, c.xsize, x86.R(dst), in.Count)
	}
	c.commit(in.Rd, dst)
}

func scaledAdd(c *compiler, in *region.Inst) {
	size, dst := int(in.Width), c.regOr(in.Rd, rax)
	index := c.inReg(in.Rs2, rax)
	c.Lea(size, dst, x86.Indexed(c.base(in.Rs1), index, 1<<in.Count, 0))
	c.commitExtended(in, size, dst)
}

func rotation(c *compiler, in *region.Inst) {
	size, dst := int(in.Width), c.regOr(in.Rd, rax)
	c.Rorx(size, dst, c.at(in.Rs1), in.Count)
	c.commitExtended(in, size, dst)
}

func splitLoad(c *compiler, in *region.Inst) {
	memory, dst := c.memoryOperand(in), c.regOr(in.Rd, rdx)
	c.claimRDX()
	c.Mov(4, rax, memory.Plus(4))
	c.Mov(4, dst, memory)
	c.ShiftImm(x86.SHL, 8, x86.R(rax), 32)
	c.Op(x86.OR, 8, dst, x86.R(rax))
	c.commit(in.Rd, dst)
}

// ifConverted performs the instructions that a branch may skip, with the old value
// of their Rd kept in rdx. If the branch is taken, it restores that value. If not,
// it charges the budget for them. So the selectors of those instructions must not
// use rdx.
func (c *compiler) ifConverted(in *region.Inst) {
	c.claimRDX()
	c.load(rdx, in.Rd)
	for i := range in.Predicated {
		c.emitInst(&in.Predicated[i])
	}
	c.guestInRDX = in.Rd // The branch compares the old value.
	taken := c.compare(in, branchConditions[in.Op])
	c.guestInRDX = isa.Zero
	result := c.inReg(in.Rd, rax)
	c.Cmov(taken, c.xsize, result, x86.R(rdx))
	c.commit(in.Rd, result)
	c.Lea(8, rdx, x86.At(budgetReg, -int32(len(in.Predicated))))
	c.Cmov(taken.Not(), 8, budgetReg, x86.R(rdx))
}
