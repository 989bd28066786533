package amd64

// This file reads and writes guest registers, wherever the region keeps them.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// at returns where a guest register is. x0 is a zero in memory.
func (c *compiler) at(r isa.Reg) x86.Operand {
	if r == c.guestInRDX && r != isa.Zero {
		return x86.R(rdx)
	}
	if number, ok := c.regs.HostReg(r); ok {
		return x86.R(hostRegs[number])
	}
	return inMemory(r)
}

// regOr returns a guest register's host register, or temp if it has none.
func (c *compiler) regOr(r isa.Reg, temp x86.Reg) x86.Reg {
	if reg, ok := c.at(r).Reg(); ok {
		return reg
	}
	return temp
}

// inReg returns a host register that holds r's value. It loads temp if r has none.
func (c *compiler) inReg(r isa.Reg, temp x86.Reg) x86.Reg {
	reg := c.regOr(r, temp)
	c.load(reg, r)
	return reg
}

// load copies a guest register to a host register of its class, unless it is there
// already. It leaves the flags alone.
func (c *compiler) load(dst x86.Reg, r isa.Reg) {
	src := c.at(r)
	_, inHostReg := src.Reg()
	switch {
	case src == x86.R(dst):
	case r == isa.Zero:
		c.MovImm(dst, 0)
	case !r.IsFloat():
		c.Mov(c.xsize, dst, src)
	case inHostReg:
		c.V(x86.VMOVAPS, dst, 0, src)
	default:
		c.V(x86.VMOVSS.Format(8), dst, 0, src)
	}
}

// commit writes a host register to a guest register. It is the reverse of load.
func (c *compiler) commit(r isa.Reg, src x86.Reg) {
	dst, inHostReg := c.at(r).Reg()
	switch {
	case r == isa.Zero, inHostReg && dst == src:
	case !inHostReg:
		c.spill(r, src)
	case r.IsFloat():
		c.V(x86.VMOVAPS, dst, 0, x86.R(src))
	default:
		c.Mov(c.xsize, dst, x86.R(src))
	}
}

// spill writes a host register to a guest register's place in memory.
func (c *compiler) spill(r isa.Reg, src x86.Reg) {
	if r.IsFloat() {
		c.V(x86.VMOVSSStore.Format(8), src, 0, inMemory(r))
	} else {
		c.Store(c.xsize, inMemory(r), src)
	}
}

// mustExtend reports whether an integer result of size bytes needs sign extension.
func (c *compiler) mustExtend(in *region.Inst, size int) bool { return size < c.xsize && !in.Narrow }

// commitExtended writes an integer result of size bytes to Rd, sign-extended if need be.
func (c *compiler) commitExtended(in *region.Inst, size int, result x86.Reg) {
	if c.mustExtend(in, size) {
		dst := c.regOr(in.Rd, result)
		c.Movsx(c.xsize, dst, size, x86.R(result))
		result = dst
	}
	c.commit(in.Rd, result)
}

// fitsImmediate reports whether an immediate can stand for an operand of size bytes.
func fitsImmediate(size int, v uint64) bool { return size == 4 || v == uint64(int32(v)) }

// setConstant writes v to a guest register, and may use temp.
func (c *compiler) setConstant(r isa.Reg, v uint64, temp x86.Reg) {
	if c.xsize == 4 {
		v = uint64(uint32(v))
	}
	dst, inHostReg := c.at(r).Reg()
	switch {
	case r == isa.Zero:
	case inHostReg:
		c.MovImm(dst, v)
	case fitsImmediate(c.xsize, v):
		c.StoreImm(c.xsize, inMemory(r), int32(v))
	default:
		c.MovImm(temp, v)
		c.spill(r, temp)
	}
}

// compareWith compares size bytes with any constant, and may use rdx.
func (c *compiler) compareWith(size int, x x86.Operand, v uint64) {
	if fitsImmediate(size, v) {
		c.OpImm(x86.CMP, size, x, int32(v))
		return
	}
	c.MovImm(rdx, v)
	c.OpTo(x86.CMP, size, x, rdx)
}

// compareImm compares size bytes of a guest register with an immediate.
func (c *compiler) compareImm(size int, r isa.Reg, v int32) {
	if reg, inHostReg := c.at(r).Reg(); inHostReg && v == 0 {
		c.Test(size, x86.R(reg), reg)
	} else {
		c.OpImm(x86.CMP, size, c.at(r), v)
	}
}

// claimRDX must precede code that overwrites rdx and may go on to the node's next instruction.
func (c *compiler) claimRDX() { c.slotInRDX = isa.Zero }

// transfer changes to another assignment of registers, and uses no temporary.
func (c *compiler) transfer(t *region.Transfer) {
	c.regs = t.From
	for r := range t.Store.All() {
		c.spill(r, c.regOr(r, 0))
	}
	c.regs = allInMemory
	for r := range t.Load.All() {
		number, _ := t.To.HostReg(r)
		c.load(hostRegs[number], r)
	}
	c.regs = t.To
}

var allInMemory = region.NewAssignment()
