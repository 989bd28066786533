package native

// This file selects instructions for loads and stores.

import (
	"math"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

func (c *compiler) access(op *region.Op) {
	switch {
	case op.Path == region.Shared:
		c.transferData(op, c.sharedAddress(op))
	case op.Path == region.Absolute && !op.Op.IsStore():
		c.transferData(op, c.absoluteAddress(op))
	default:
		c.deferring(func(toHart x86.Label) { c.transferData(op, c.ownAddress(op, toHart)) })
	}
}

// retriable lets the newest exit come back to here once the TLB is filled.
func (c *compiler) retriable() { c.exits[len(c.exits)-1].retryAt = c.Here() }

func (c *compiler) sharedAddress(op *region.Op) x86.Operand {
	if !op.Guard.IsZero() {
		refused := c.exitBefore(GuardFailed).stubAt
		if !c.region.Flat {
			c.retriable()
		}
		c.guard(&op.Guard, refused)
	}
	if c.region.Flat {
		return x86.Indexed(window, c.base(op.Rs1), 1, op.Imm)
	}
	if c.held != op.Slot {
		c.Mov(8, address, slotAt(op.Slot))
		c.held = op.Slot
	}
	return x86.At(address, op.Imm)
}

func slotAt(slot isa.Reg) x86.Operand { return atPointers.Plus(8 * int32(slot)) }

// base returns a base register's home, or loads it into address.
func (c *compiler) base(r isa.Reg) x86.Reg {
	c.held = isa.Zero
	return c.inReg(r, address)
}

func (c *compiler) absoluteAddress(op *region.Op) x86.Operand {
	if op.Value <= math.MaxInt32 {
		return x86.At(window, int32(op.Value))
	}
	c.MovImm(address, op.Value)
	return x86.Indexed(window, address, 1, 0)
}

// ownAddress makes all the checks of an access that shares none.
func (c *compiler) ownAddress(op *region.Op, toHart x86.Label) x86.Operand {
	switch {
	case op.Path == region.Absolute:
		c.ifNotPlain(x86.At(window, plainOffset+int32(op.Value>>state.GranuleShift)), 1, toHart)
		return c.absoluteAddress(op)
	case op.Path == region.Alone && c.region.Flat:
		c.addressOf(op.Rs1, op.Imm)
		c.guardFlat(&op.Guard, address, toHart)
		return x86.Indexed(window, address, 1, 0)
	}
	c.retriable()
	if op.Path == region.Marked {
		c.addressOf(op.Rs1, op.Imm)
		c.translateByTLB(&op.Guard, true, toHart)
	} else {
		c.translate(&op.Guard, op.Rs1, op.Imm, toHart)
	}
	return x86.At(address, 0)
}

// addressOf puts a guest address in address.
func (c *compiler) addressOf(r isa.Reg, offset int32) {
	if base := c.base(r); base != address || offset != 0 {
		c.Lea(c.size, address, x86.At(base, offset))
	}
}

// transferData does the access itself.
func (c *compiler) transferData(op *region.Op, memory x86.Operand) {
	size := int(op.Width)
	switch {
	case op.Op.IsAtomic():
		c.atomic(op, memory)
	case op.Idiom == region.Halves:
		c.loadHalves(op, memory)
	case op.Op == isa.Load, op.Op == isa.Loadu:
		dst := c.homeOr(op.Rd, value)
		if op.Op == isa.Loadu {
			c.Movzx(dst, size, memory)
		} else {
			c.Movsx(c.size, dst, size, memory)
		}
		c.commit(op.Rd, dst)
	case op.Op == isa.Store:
		if op.Rs2 == isa.Zero {
			c.StoreImm(size, memory, op.Stored)
		} else {
			c.Store(size, memory, c.inReg(op.Rs2, value))
		}
	case op.Op == isa.FLoad:
		dst := c.homeOr(op.Rd, xmmResult)
		c.V(x86.VMOVSS.Format(size), dst, 0, memory)
		c.box(dst, size)
		c.commit(op.Rd, dst)
	default:
		c.V(x86.VMOVSSStore.Format(size), c.inReg(op.Rs2, xmmResult), 0, memory)
	}
}
