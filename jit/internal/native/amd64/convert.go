package amd64

// This file selects instructions that convert or move between floating-point
// formats and integers.

import (
	"math"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

func moveToInteger(c *compiler, in *region.Inst) {
	size := int(in.Width)
	c.V(x86.VMOVDStore.Wide(size), c.inReg(in.Rs1, xmm0), 0, x86.R(rax))
	c.commitExtended(in, size, rax)
}

func moveFromInteger(c *compiler, in *region.Inst) {
	size, dst := int(in.Width), c.regOr(in.Rd, xmm0)
	c.V(x86.VMOVD.Wide(size), dst, 0, c.at(in.Rs1))
	c.box(dst, size)
	c.commit(in.Rd, dst)
}

// convertFormat converts a single to a double, or a double to a single.
func convertFormat(c *compiler, in *region.Inst) {
	sourceSize, dst := 4, c.regOr(in.Rd, xmm0)
	if in.Width == 4 {
		sourceSize = 8
		c.requireRounding(in)
	}
	// A single takes its upper half from xmm1.
	c.V(x86.VMOVSS.Format(8), xmm1, 0, atBox)
	c.V(x86.VCVTSS2SD.Format(sourceSize), dst, xmm1, c.at(in.Rs1))
	c.commitCanonical(in, dst)
}

// convertFromInteger uses the host's conversion of a signed 64-bit integer, and
// leaves larger unsigned ones to the hart.
func convertFromInteger(c *compiler, in *region.Inst) {
	size, dst, src := int(in.Width), c.regOr(in.Rd, xmm0), c.at(in.Rs1)
	bits, signed := in.Op.IntegerFormat()
	if exact := bits == 32 && size == 8; !exact {
		c.requireRounding(in)
	}
	switch {
	case bits == 32:
		c.extendWord(rax, src, signed)
		src = x86.R(rax)
	case !signed:
		c.OpImm(x86.CMP, 8, src, 0)
		c.Jcc(x86.Less, c.slowPath())
	}
	// A single takes its upper half from xmm1.
	c.V(x86.VMOVSS.Format(8), xmm1, 0, atBox)
	c.V(x86.VCVTSI2SS.Format(size).Wide(8), dst, xmm1, src)
	c.commit(in.Rd, dst)
}

// convertToInteger leaves a result that may saturate to the hart. It does not raise
// inexact before it is sure of the range, because a saturated result is not inexact.
func convertToInteger(c *compiler, in *region.Inst) {
	// The host can round to an integer in any static mode but RMM.
	rm := softfloat.Rounding(in.RM)
	if rm == softfloat.RMM {
		c.requireRounding(in)
	}
	size, src := int(in.Width), c.inReg(in.Rs1, xmm0)
	bits, signed := in.Op.IntegerFormat()
	hostSize := bits / 8
	if !signed {
		// The host's conversion is signed, so use 64 bits and test the range first.
		hostSize = 8
		c.claimRDX()
		c.V(x86.VMOVDStore.Wide(size), src, 0, x86.R(rax))
		c.compareWith(size, x86.R(rax), unsignedLimit(size, bits))
		c.Jcc(x86.AboveOrEqual, c.slowPath())
	}
	// The plain conversion truncates. For another static mode, round beforehand.
	convert, rounded := x86.VCVTTSS2SI, src
	if in.RM == isa.Dynamic {
		convert = x86.VCVTSS2SI
	} else if rm < softfloat.RMM && rm != softfloat.RTZ {
		rounded = xmm1
		c.VImm(x86.VROUNDSS.Format(size), rounded, src, x86.R(src), x86.RoundQuietly|roundingControl[rm])
	}
	c.V(convert.Format(size).Wide(hostSize), rax, 0, x86.R(rounded))
	if signed {
		// Out of range, the host gives the most negative integer. Only that overflows here.
		c.OpImm(x86.CMP, hostSize, x86.R(rax), 1)
		c.Jcc(x86.Overflow, c.slowPath())
	}
	if rounded != src {
		// Round again, only to raise inexact.
		c.VImm(x86.VROUNDSS.Format(size), rounded, src, x86.R(src), roundingControl[rm])
	}
	c.commitExtended(in, bits/8, rax)
}

// unsignedLimit returns a floating-point encoding of size bytes. Every lower
// encoding converts to an unsigned integer of so many bits without saturating, and
// is in the range of the host's signed conversion.
func unsignedLimit(size, bits int) uint64 {
	limit := float64(uint64(math.MaxUint64) >> max(1, 64-bits))
	if size == 4 {
		return uint64(math.Float32bits(float32(limit)))
	}
	return math.Float64bits(limit)
}
