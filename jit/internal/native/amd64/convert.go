package native

// This file selects instructions that convert between integers and floating point.

import (
	"math"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

func (c *compiler) fromInteger(op *region.Op, size int, dst x86.Reg, toHart func() x86.Label) {
	src := c.at(op.Rs1)
	switch bits, signed := op.Op.IntegerFormat(); {
	case bits == 32:
		c.widen(value, src, signed)
		src = x86.R(value)
	case !signed:
		c.OpImm(x86.CMP, 8, src, 0)
		c.Jcc(x86.Less, toHart())
	}
	c.V(x86.VMOVSS.Format(8), xmmOperand, 0, atBox)
	c.V(x86.VCVTSI2SS.Format(size).Wide(8), dst, xmmOperand, src)
}

// convert raises no flag before it is sure of the range, or the host would call
// a saturated result inexact.
func (c *compiler) convert(op *region.Op, size int, src x86.Reg, toHart x86.Label) {
	bits, signed := op.Op.IntegerFormat()
	width := bits / 8
	if !signed {
		c.held, width = isa.Zero, 8
		c.V(x86.VMOVDStore.Wide(size), src, 0, x86.R(value))
		c.compareWith(size, x86.R(value), unsignedLimit(size, bits))
		c.Jcc(x86.AboveOrEqual, toHart)
	}
	convert, rounded := x86.VCVTTSS2SI, src
	if op.RM == isa.Dynamic {
		convert = x86.VCVTSS2SI
	} else if op.RM < uint8(softfloat.RMM) && op.RM != uint8(softfloat.RTZ) {
		rounded = xmmOperand
		c.VImm(x86.VROUNDSS.Format(size), rounded, src, x86.R(src), x86.RoundQuietly|roundingControl[op.RM])
	}
	c.V(convert.Format(size).Wide(width), value, 0, x86.R(rounded))
	if signed {
		c.OpImm(x86.CMP, width, x86.R(value), 1) // overflows for the host's "out of range"
		c.Jcc(x86.Overflow, toHart)
	}
	if rounded != src {
		c.VImm(x86.VROUNDSS.Format(size), rounded, src, x86.R(src), roundingControl[op.RM]) // for its flag
	}
	c.finish(op, bits/8, value)
}

// unsignedLimit returns an encoding below which all convert without saturating.
func unsignedLimit(size, bits int) uint64 {
	limit := float64(uint64(math.MaxUint64) >> max(1, 64-bits))
	if size == 4 {
		return uint64(math.Float32bits(float32(limit)))
	}
	return math.Float64bits(limit)
}
