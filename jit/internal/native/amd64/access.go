package amd64

// This file selects instructions for loads and stores.

import (
	"math"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

func loadSigned(c *compiler, in *region.Inst) {
	memory, dst := c.memoryOperand(in), c.regOr(in.Rd, rax)
	c.Movsx(c.xsize, dst, int(in.Width), memory)
	c.commit(in.Rd, dst)
}

func loadUnsigned(c *compiler, in *region.Inst) {
	memory, dst := c.memoryOperand(in), c.regOr(in.Rd, rax)
	c.Movzx(dst, int(in.Width), memory)
	c.commit(in.Rd, dst)
}

func store(c *compiler, in *region.Inst) {
	size, memory := int(in.Width), c.memoryOperand(in)
	if in.Rs2 == isa.Zero {
		c.StoreImm(size, memory, in.StoredValue)
	} else {
		c.Store(size, memory, c.inReg(in.Rs2, rax))
	}
}

func loadFloat(c *compiler, in *region.Inst) {
	size, memory, dst := int(in.Width), c.memoryOperand(in), c.regOr(in.Rd, xmm0)
	c.V(x86.VMOVSS.Format(size), dst, 0, memory)
	c.box(dst, size)
	c.commit(in.Rd, dst)
}

func storeFloat(c *compiler, in *region.Inst) {
	size, memory := int(in.Width), c.memoryOperand(in)
	c.V(x86.VMOVSSStore.Format(size), c.inReg(in.Rs2, xmm0), 0, memory)
}

// memoryOperand emits the checks of an access, and returns the host memory that it
// reaches. The operand may depend on rdx, but leaves rax free.
func (c *compiler) memoryOperand(in *region.Inst) (memory x86.Operand) {
	switch in.Path {
	case region.SharedPath:
		memory = c.sharedOperand(in)
	case region.AbsolutePath:
		memory = c.absoluteOperand(in)
	case region.OwnPath:
		memory = c.ownOperand(in)
	case region.BytePath:
		memory = c.byteOperand(in)
	}
	return memory
}

func (c *compiler) sharedOperand(in *region.Inst) x86.Operand {
	if !in.Guard.IsZero() {
		fail := c.exitBefore(native.GuardFailed).stub
		if !c.region.Flat {
			c.retryHere()
		}
		c.guard(&in.Guard, fail)
	}
	if c.region.Flat {
		return x86.Indexed(flatReg, c.base(in.Rs1), 1, in.Imm)
	}
	if c.slotInRDX != in.Slot {
		c.Mov(8, rdx, atSlot(in.Slot))
		c.slotInRDX = in.Slot
	}
	return x86.At(rdx, in.Imm)
}

func (c *compiler) absoluteOperand(in *region.Inst) x86.Operand {
	if in.Op.IsStore() {
		attribute := x86.At(flatReg, attributesOffset+int32(in.Value>>state.GranuleShift))
		c.jumpUnlessPlain(attribute, 1, c.slowPath())
	}
	if in.Value <= math.MaxInt32 {
		return x86.At(flatReg, int32(in.Value))
	}
	c.MovImm(rdx, in.Value)
	return x86.Indexed(flatReg, rdx, 1, 0)
}

func (c *compiler) ownOperand(in *region.Inst) x86.Operand {
	slow := c.slowPath()
	if c.region.Flat {
		c.guestAddress(in.Rs1, in.Imm)
		c.guardFlat(&in.Guard, rdx, slow)
		return x86.Indexed(flatReg, rdx, 1, 0)
	}
	c.retryHere()
	c.translate(&in.Guard, in.Rs1, in.Imm, slow)
	return x86.At(rdx, 0)
}

func (c *compiler) byteOperand(in *region.Inst) x86.Operand {
	slow := c.slowPath()
	c.retryHere()
	c.guestAddress(in.Rs1, in.Imm)
	c.translateByMarks(&in.Guard, slow)
	return x86.At(rdx, 0)
}

// base returns a host register that holds a base register's value. That may be rdx.
func (c *compiler) base(r isa.Reg) x86.Reg {
	c.claimRDX()
	return c.inReg(r, rdx)
}

// guestAddress puts a base register plus an offset in rdx.
func (c *compiler) guestAddress(r isa.Reg, offset int32) {
	base := c.base(r)
	if base != rdx || offset != 0 {
		c.Lea(c.xsize, rdx, x86.At(base, offset))
	}
}
