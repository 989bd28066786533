package amd64

// This file emits guards: the tests that keep a guest within the flat window, its
// stores away from translated code, and its singles NaN-boxed.

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

func (c *compiler) guard(g *region.Guard, fail x86.Label) {
	switch {
	case g.Reg.IsFloat():
		c.guardBoxed(g.Reg, fail)
	case c.region.Flat || g.Readable.IsEmpty():
		c.guardFlat(g, c.base(g.Reg), fail)
	default:
		c.translate(g, g.Reg, g.Readable.Lo, fail)
		c.Store(8, atSlot(g.Reg), rdx)
		c.slotInRDX = g.Reg
	}
}

// checkBoxing guards the operands that the planner could not show to be NaN-boxed.
func (c *compiler) checkBoxing(in *region.Inst) {
	if in.CheckBoxing == 0 {
		return
	}
	fail := c.exitBefore(native.GuardFailed).stub
	for r := range in.CheckBoxing.All() {
		c.guardBoxed(r, fail)
	}
}

func (c *compiler) guardBoxed(r isa.Reg, fail x86.Label) {
	upper := inMemory(r).Plus(4)
	if reg, ok := c.at(r).Reg(); ok {
		upper = x86.R(rax)
		c.VImm(x86.VPEXTRD, reg, 0, upper, 1)
	}
	c.OpImm(x86.CMP, 4, upper, -1)
	c.Jcc(x86.NotEqual, fail)
}

// offsetBy returns a register that holds base + offset. That is rax unless offset is 0.
func (c *compiler) offsetBy(base x86.Reg, offset int32) x86.Reg {
	if offset == 0 {
		return base
	}
	c.Lea(8, rax, x86.At(base, offset))
	return rax
}

// guardFlat emits a guard that needs no TLB, for the guest address in base.
func (c *compiler) guardFlat(g *region.Guard, base x86.Reg, fail x86.Label) {
	if c.xsize == 8 && !g.Readable.IsEmpty() {
		// One test shows that the span starts below 4 GiB, and is aligned.
		c.Test(8, atBadFlatBits.Plus(8*int32(g.Mask)), c.offsetBy(base, g.Readable.Lo))
		c.Jcc(x86.NotEqual, fail)
	} else if g.Mask != 0 {
		c.TestImm(1, x86.R(c.offsetBy(base, int32(g.Phase))), int32(g.Mask))
		c.Jcc(x86.NotEqual, fail)
	}
	// On RV32, neither end of the span may wrap.
	if c.xsize == 4 && g.Readable.Lo < 0 {
		c.OpImm(x86.CMP, 4, x86.R(base), -g.Readable.Lo)
		c.Jcc(x86.Below, fail)
	}
	if c.xsize == 4 && g.Readable.Hi > 1 {
		c.OpImm(x86.CMP, 4, x86.R(base), -g.Readable.Hi)
		c.Jcc(x86.Above, fail)
	}
	if g.Granules > 0 {
		c.guardWritable(g, base, fail)
	}
}

// guardWritable first tests, with one comparison, as many granules as the span could
// touch. Only if that fails does it test each granule that the span does touch.
func (c *compiler) guardWritable(g *region.Guard, base x86.Reg, fail x86.Label) {
	if g.Granules == 1 {
		c.jumpUnlessPlain(c.attributeOf(base, g.Writable.Lo), 1, fail)
		return
	}
	done := c.NewLabel()
	oneByOne := c.later(func() {
		for offset := g.Writable.Lo; offset < g.Writable.Hi-1; offset += 1 << state.GranuleShift {
			c.jumpUnlessPlain(c.attributeOf(base, offset), 1, fail)
		}
		c.jumpUnlessPlain(c.attributeOf(base, g.Writable.Hi-1), 1, fail)
		c.Jmp(done)
	})
	powerOfTwo := 1 << bits.Len32(uint32(g.Granules-1))
	c.jumpUnlessPlain(c.attributeOf(base, g.Writable.Lo), powerOfTwo, oneByOne)
	c.Bind(done)
}

// attributeOf returns the attribute of the granule at base + offset, and uses rax.
// The sum does not wrap, which is safe because zeros surround the attribute table.
func (c *compiler) attributeOf(base x86.Reg, offset int32) x86.Operand {
	if offset == 0 {
		c.Mov(8, rax, x86.R(base))
	} else {
		c.Lea(8, rax, x86.At(base, offset))
	}
	c.ShiftImm(x86.SAR, 8, x86.R(rax), state.GranuleShift)
	return x86.Indexed(flatReg, rax, 1, attributesOffset)
}

// jumpUnlessPlain jumps unless 1, 2 or 4 neighbouring granules all take plain stores.
func (c *compiler) jumpUnlessPlain(attributes x86.Operand, granules int, to x86.Label) {
	if granules == 1 {
		// The low byte of flatReg is 0. The host can fuse a comparison of memory with
		// its jump only if it has no immediate.
		c.OpTo(x86.CMP, 1, attributes, flatReg)
		c.Jcc(x86.Equal, to)
		return
	}
	// Sign extension repeats the byte, because all its bits are set.
	const allPlain = state.IsPlain - 0x100
	c.OpImm(x86.CMP, granules, attributes, allPlain)
	c.Jcc(x86.NotEqual, to)
}
