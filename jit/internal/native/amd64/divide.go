package amd64

// This file selects instructions for division, which must not fault on the host.

import (
	"math"
	"math/bits"

	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// A divisionResult is one of the two results of a division.
type divisionResult uint8

const (
	quotient divisionResult = iota
	remainder
)

func divide(signed bool, want divisionResult) selector {
	return func(c *compiler, in *region.Inst) {
		c.claimRDX()
		if in.Imm != 0 {
			c.divideByConstant(in, signed, want)
		} else {
			c.divideByRegister(in, signed, want)
		}
	}
}

func (c *compiler) divideByRegister(in *region.Inst, signed bool, want divisionResult) {
	size, b, done := int(in.Width), c.at(in.Rs2), c.NewLabel()
	// The host may fault if b is 0 or -1. For both, the quotient is -a | ^b, and the
	// remainder is a & ^b.
	special := c.later(func() {
		c.Mov(size, rdx, b)
		c.OpImm(x86.XOR, size, x86.R(rdx), -1)
		if want == remainder {
			c.Op(x86.AND, size, rdx, x86.R(rax))
		} else {
			c.Unary(x86.NEG, size, x86.R(rax))
			c.Op(x86.OR, size, rax, x86.R(rdx))
		}
		c.Jmp(done)
	})
	c.Mov(size, rax, c.at(in.Rs1))
	c.OpImm(x86.CMP, size, b, 0)
	c.Jcc(x86.Equal, special)
	if signed {
		c.OpImm(x86.CMP, size, b, -1)
		c.Jcc(x86.Equal, special)
		c.SpreadSign(size)
		c.Unary(x86.IDIV, size, b)
	} else {
		c.MovImm(rdx, 0)
		c.Unary(x86.DIV, size, b)
	}
	c.Bind(done)
	if want == remainder {
		c.commitExtended(in, size, rdx)
	} else {
		c.commitExtended(in, size, rax)
	}
}

// divideByConstant divides a word by a constant above 1. It multiplies by the
// reciprocal, rounded up, after Granlund and Montgomery.
func (c *compiler) divideByConstant(in *region.Inst, signed bool, want divisionResult) {
	a, d := c.at(in.Rs1), uint64(in.Imm)
	c.extendWord(rax, a, signed)
	if signed {
		shift := uint8(31 + bits.Len64(d-1))
		c.MovImm(rdx, 1<<shift/d+1)
		c.Imul(8, rdx, x86.R(rax))
		c.ShiftImm(x86.SAR, 8, x86.R(rdx), shift)
		// That rounded down, so add 1 for a negative dividend.
		c.ShiftImm(x86.SAR, 4, x86.R(rax), 31)
		c.Op(x86.SUB, 4, rdx, x86.R(rax))
	} else {
		c.MovImm(rdx, math.MaxUint64/d+1)
		c.Unary(x86.MUL, 8, x86.R(rdx))
	}
	if want == quotient {
		c.commitExtended(in, 4, rdx)
		return
	}
	c.ImulImm(4, rdx, x86.R(rdx), in.Imm)
	c.Mov(4, rax, a)
	c.Op(x86.SUB, 4, rax, x86.R(rdx))
	c.commitExtended(in, 4, rax)
}
