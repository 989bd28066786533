package native

// This file selects instructions for the A extension. With one hart, nothing
// needs a lock.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

var (
	amoOps = [isa.NumOps]x86.ALU{isa.AmoAdd: x86.ADD, isa.AmoXor: x86.XOR, isa.AmoAnd: x86.AND, isa.AmoOr: x86.OR}
	// keepsOld says how the operand compares with a value that stays in memory.
	keepsOld = [isa.NumOps]x86.Cond{isa.AmoMin: x86.Greater, isa.AmoMax: x86.Less, isa.AmoMinu: x86.Above, isa.AmoMaxu: x86.Below}
)

func (c *compiler) atomic(op *region.Op, memory x86.Operand) {
	size := int(op.Width)
	switch op.Op {
	case isa.Lr:
		c.reservable(op.Rs1)
		c.Store(8, atReservation, value)
		c.Mov(size, value, memory)
	case isa.Sc:
		failed := c.NewLabel()
		c.reservable(op.Rs1)
		c.Op(x86.CMP, 8, value, atReservation)
		c.Jcc(x86.NotEqual, failed)
		c.Store(size, memory, c.inReg(op.Rs2, value))
		c.Bind(failed)
		c.Setcc(x86.NotEqual, value)
		c.Movzx(value, 1, x86.R(value))
		c.StoreImm(8, atReservation, -1)
	default:
		c.V(x86.VMOVD.Wide(size), xmmResult, 0, memory)
		c.combine(op, size, memory)
		c.V(x86.VMOVDStore.Wide(size), xmmResult, 0, x86.R(value))
	}
	c.finish(op, size, value)
}

// reservable puts in value the reservation for the address in a register.
func (c *compiler) reservable(base isa.Reg) {
	if c.region.Flat {
		c.load(value, base)
	} else {
		c.physicalAddress(base)
	}
	c.OpImm(x86.AND, 8, x86.R(value), -int32(c.region.LRSCGrain))
}

func (c *compiler) combine(op *region.Op, size int, memory x86.Operand) {
	switch c.load(value, op.Rs2); {
	case op.Op >= isa.AmoMin:
		c.Op(x86.CMP, size, value, memory)
		c.Cmov(keepsOld[op.Op], size, value, memory)
	case op.Op != isa.AmoSwap:
		c.Op(amoOps[op.Op], size, value, memory)
	}
	c.Store(size, memory, value)
}
