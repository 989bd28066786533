package amd64

// This file selects instructions for the A extension. With one hart, nothing
// needs a lock.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

func loadReserved(c *compiler, in *region.Inst) {
	size, memory := int(in.Width), c.memoryOperand(in)
	c.reservationFor(in.Rs1)
	c.Store(8, atReservation, rax)
	c.Mov(size, rax, memory)
	c.commitExtended(in, size, rax)
}

func storeConditional(c *compiler, in *region.Inst) {
	const noReservation = -1
	size, memory, failed := int(in.Width), c.memoryOperand(in), c.NewLabel()
	c.reservationFor(in.Rs1)
	c.Op(x86.CMP, 8, rax, atReservation)
	c.Jcc(x86.NotEqual, failed)
	c.Store(size, memory, c.inReg(in.Rs2, rax))
	c.Bind(failed)
	c.Setcc(x86.NotEqual, rax)
	c.Movzx(rax, 1, x86.R(rax))
	c.StoreImm(8, atReservation, noReservation)
	c.commitExtended(in, size, rax)
}

// reservationFor puts in rax the reservation for the address in a register.
func (c *compiler) reservationFor(base isa.Reg) {
	if c.region.Flat {
		c.load(rax, base)
	} else {
		c.physicalAddress(base)
	}
	c.OpImm(x86.AND, 8, x86.R(rax), -int32(c.region.LRSCGrain))
}

// amo emits an atomic memory operation. The code of combine finds Rs2 in rax, and
// must leave the value to store there. The old value waits in xmm0.
func (c *compiler) amo(in *region.Inst, combine func(size int, memory x86.Operand)) {
	size, memory := int(in.Width), c.memoryOperand(in)
	c.V(x86.VMOVD.Wide(size), xmm0, 0, memory)
	c.load(rax, in.Rs2)
	combine(size, memory)
	c.Store(size, memory, rax)
	c.V(x86.VMOVDStore.Wide(size), xmm0, 0, x86.R(rax))
	c.commitExtended(in, size, rax)
}

func amoSwap(c *compiler, in *region.Inst) { c.amo(in, func(int, x86.Operand) {}) }

func amoALU(op x86.ALU) selector {
	return func(c *compiler, in *region.Inst) {
		c.amo(in, func(size int, memory x86.Operand) { c.Op(op, size, rax, memory) })
	}
}

// amoKeepOldIf returns the selector of a minimum or a maximum. Memory keeps its
// value if the comparison of Rs2 with that value meets cond.
func amoKeepOldIf(cond x86.Cond) selector {
	return func(c *compiler, in *region.Inst) {
		c.amo(in, func(size int, memory x86.Operand) {
			c.Op(x86.CMP, size, rax, memory)
			c.Cmov(cond, size, rax, memory)
		})
	}
}
