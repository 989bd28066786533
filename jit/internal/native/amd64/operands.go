package native

// This file reaches guest registers, wherever the region keeps them.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// at returns where a register is. x0 is a zero in memory.
func (c *compiler) at(r isa.Reg) x86.Operand {
	if r == c.inAddress && r != isa.Zero {
		return x86.R(address)
	}
	if home, ok := c.regs.Home(r); ok {
		return x86.R(homes[home])
	}
	return inMemory(r)
}

// homeOr returns a register's home, or else a temporary.
func (c *compiler) homeOr(r isa.Reg, temp x86.Reg) x86.Reg {
	if home, ok := c.at(r).Reg(); ok {
		return home
	}
	return temp
}

// inReg is homeOr, and loads the temporary.
func (c *compiler) inReg(r isa.Reg, temp x86.Reg) x86.Reg {
	reg := c.homeOr(r, temp)
	c.load(reg, r)
	return reg
}

// load copies a guest register to a host register of its class.
func (c *compiler) load(dst x86.Reg, r isa.Reg) {
	src := c.at(r)
	_, homed := src.Reg()
	switch {
	case src == x86.R(dst):
	case r == isa.Zero:
		c.MovImm(dst, 0)
	case !r.IsFloat():
		c.Mov(c.size, dst, src)
	case homed:
		c.V(x86.VMOVAPS, dst, 0, src)
	default:
		c.V(x86.VMOVSS.Format(8), dst, 0, src)
	}
}

// commit is the reverse of load.
func (c *compiler) commit(r isa.Reg, src x86.Reg) {
	dst, homed := c.at(r).Reg()
	switch {
	case r == isa.Zero, homed && dst == src:
	case !homed:
		c.spill(r, src)
	case r.IsFloat():
		c.V(x86.VMOVAPS, dst, 0, x86.R(src))
	default:
		c.Mov(c.size, dst, x86.R(src))
	}
}

func (c *compiler) spill(r isa.Reg, src x86.Reg) {
	if r.IsFloat() {
		c.V(x86.VMOVSSStore.Format(8), src, 0, inMemory(r))
	} else {
		c.Store(c.size, inMemory(r), src)
	}
}

// extends reports whether an integer result of size bytes needs its sign spread.
func (c *compiler) extends(op *region.Op, size int) bool { return size < c.size && !op.Narrow }

// finish commits an integer result of size bytes.
func (c *compiler) finish(op *region.Op, size int, result x86.Reg) {
	if c.extends(op, size) {
		dst := c.homeOr(op.Rd, result)
		c.Movsx(c.size, dst, size, x86.R(result))
		result = dst
	}
	c.commit(op.Rd, result)
}

// fits reports whether an immediate can stand for a register's value.
func (c *compiler) fits(v uint64) bool { return c.size == 4 || v == uint64(int32(v)) }

func (c *compiler) setConstant(r isa.Reg, v uint64, temp x86.Reg) {
	if c.size == 4 {
		v = uint64(uint32(v))
	}
	dst, homed := c.at(r).Reg()
	switch {
	case r == isa.Zero:
	case homed:
		c.MovImm(dst, v)
	case c.fits(v):
		c.StoreImm(c.size, inMemory(r), int32(v))
	default:
		c.MovImm(temp, v)
		c.spill(r, temp)
	}
}

// compareWith compares size bytes with any constant, and may use address.
func (c *compiler) compareWith(size int, x x86.Operand, v uint64) {
	if size == 4 || v == uint64(int32(v)) {
		c.OpImm(x86.CMP, size, x, int32(v))
		return
	}
	c.MovImm(address, v)
	c.OpTo(x86.CMP, size, x, address)
}

// transfer moves to another assignment of registers, and uses no temporary.
func (c *compiler) transfer(t *region.Transfer) {
	c.regs = t.From
	for r := range t.Store.All() {
		c.spill(r, c.homeOr(r, 0))
	}
	c.regs = inMemoryOnly
	for r := range t.Load.All() {
		home, _ := t.To.Home(r)
		c.load(homes[home], r)
	}
	c.regs = t.To
}

var inMemoryOnly = region.NewAssignment()
