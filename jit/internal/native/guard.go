package native

// This file emits the tests that keep a guest within its own memory, and stores
// away from translated code.

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/region"
	"github.com/rvsim-project/rvsim/jit/internal/x86"
)

func (c *compiler) guard(g *region.Guard, fail x86.Label) {
	switch {
	case g.Reg.IsFloat():
		c.guardBoxed(g.Reg, fail)
	case c.region.Flat || g.Reach.Len() <= 0:
		c.guardFlat(g, c.base(g.Reg), fail)
	default:
		c.addressOf(g.Reg, g.Reach.Lo)
		c.translate(g, false, fail)
		c.Store(8, slotAt(g.Reg), address)
		c.held = g.Reg
	}
}

func (c *compiler) guardBoxed(r isa.Reg, fail x86.Label) {
	upper := inMemory(r).Plus(4)
	if home, ok := c.at(r).Reg(); ok {
		upper = x86.R(value)
		c.VImm(x86.VPEXTRD, home, 0, upper, 1)
	}
	c.OpImm(x86.CMP, 4, upper, -1)
	c.Jcc(x86.NotEqual, fail)
}

// offsetBy returns base + offset, in value if it has to be computed.
func (c *compiler) offsetBy(base x86.Reg, offset int32) x86.Reg {
	if offset == 0 {
		return base
	}
	c.Lea(8, value, x86.At(base, offset))
	return value
}

func (c *compiler) guardFlat(g *region.Guard, base x86.Reg, fail x86.Label) {
	if c.size == 8 && g.Reach.Len() > 0 {
		c.Test(8, atOutside.Plus(8*int32(g.Mask)), c.offsetBy(base, g.Reach.Lo))
		c.Jcc(x86.NotEqual, fail)
	} else if g.Mask != 0 {
		c.TestImm(1, x86.R(c.offsetBy(base, int32(g.Phase))), int32(g.Mask))
		c.Jcc(x86.NotEqual, fail)
	}
	if c.size == 4 && g.Reach.Lo < 0 {
		c.OpImm(x86.CMP, 4, x86.R(base), -g.Reach.Lo)
		c.Jcc(x86.Below, fail)
	}
	if c.size == 4 && g.Reach.Hi > 1 {
		c.OpImm(x86.CMP, 4, x86.R(base), -g.Reach.Hi)
		c.Jcc(x86.Above, fail)
	}
	if g.Granules > 0 {
		c.guardPlain(g, base, fail)
	}
}

// guardPlain looks at as many granules as the span could touch, all at once,
// and only if that fails at those that it does.
func (c *compiler) guardPlain(g *region.Guard, base x86.Reg, fail x86.Label) {
	if g.Granules == 1 {
		c.ifNotPlain(c.attributeOf(base, g.Plain.Lo), 1, fail)
		return
	}
	done := c.NewLabel()
	exactly := c.later(func() {
		for offset := g.Plain.Lo; offset < g.Plain.Hi-1; offset += 1 << state.GranuleShift {
			c.ifNotPlain(c.attributeOf(base, offset), 1, fail)
		}
		c.ifNotPlain(c.attributeOf(base, g.Plain.Hi-1), 1, fail)
		c.Jmp(done)
	})
	c.ifNotPlain(c.attributeOf(base, g.Plain.Lo), 1<<bits.Len32(uint32(g.Granules-1)), exactly)
	c.Bind(done)
}

// attributeOf does not wrap: just outside the table, nothing is plain.
func (c *compiler) attributeOf(base x86.Reg, offset int32) x86.Operand {
	if offset == 0 {
		c.Mov(8, value, x86.R(base))
	} else {
		c.Lea(8, value, x86.At(base, offset))
	}
	c.ShiftImm(x86.SAR, 8, x86.R(value), state.GranuleShift)
	return x86.Indexed(window, value, 1, plainOffset)
}

func (c *compiler) ifNotPlain(attributes x86.Operand, granules int, to x86.Label) {
	if granules == 1 {
		// The window is page-aligned, and a comparison without an immediate fuses with its jump.
		c.OpTo(x86.CMP, 1, attributes, window)
		c.Jcc(x86.Equal, to)
		return
	}
	c.OpImm(x86.CMP, granules, attributes, state.IsPlain-0x100)
	c.Jcc(x86.NotEqual, to)
}

// translate turns the guest address of a guard's span, in address, into the host's.
func (c *compiler) translate(g *region.Guard, byMarks bool, fail x86.Label) {
	const entry = value
	c.Rorx(4, entry, x86.R(address), state.PageShift-dataEntryShift)
	c.OpImm(x86.AND, 4, x86.R(entry), (state.DataEntries-1)<<dataEntryShift)
	c.Op(x86.ADD, 8, entry, atData)
	tag, stores, length := loadTagOffset, g.Plain.Len() > 0, g.Reach.Len()
	if stores && !byMarks {
		tag = storeTagOffset
	}
	c.Op(x86.SUB, c.size, address, x86.At(entry, tag))
	if length == int32(g.Mask)+1 {
		c.TestImm(c.size, x86.R(address), ^(state.PageSize - length))
		c.Jcc(x86.NotEqual, fail)
	} else {
		c.OpImm(x86.CMP, c.size, x86.R(address), state.PageSize-length)
		c.Jcc(x86.Above, fail)
		c.guardFlat(&region.Guard{Alignment: region.Alignment{Mask: g.Mask}}, address, fail)
	}
	if stores && byMarks {
		c.Op(x86.ADD, 8, address, x86.At(entry, marksOffset))
		c.OpImm(x86.CMP, int(length), x86.At(address, 0), 0)
		c.Jcc(x86.NotEqual, fail)
		c.Op(x86.SUB, 8, address, x86.At(entry, marksOffset))
	}
	c.Op(x86.ADD, 8, address, x86.At(entry, hostOffset))
}

// guardMapping fails unless the fetch TLB holds a mapping.
func (c *compiler) guardMapping(m state.Mapping, fail x86.Label) {
	slot := int32(state.FetchSlot(m.Page)) * mappingSize
	c.Mov(8, value, atFetch)
	c.compareWith(8, x86.At(value, slot+pageOffset), m.Page)
	c.Jcc(x86.NotEqual, fail)
	c.compareWith(8, x86.At(value, slot+windowOffset), uint64(m.Window))
	c.Jcc(x86.NotEqual, fail)
}
