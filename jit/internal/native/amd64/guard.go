package native

// This file emits the tests that keep a guest within the flat window, and its
// stores away from translated code.

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

func (c *compiler) guard(g *region.Guard, fail x86.Label) {
	switch {
	case g.Reg.IsFloat():
		c.guardBoxed(g.Reg, fail)
	case c.region.Flat || g.Reach.Len() <= 0:
		c.guardFlat(g, c.base(g.Reg), fail)
	default:
		c.translate(g, g.Reg, g.Reach.Lo, fail)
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
