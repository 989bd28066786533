package native

// This file selects instructions for division, which must not fault on the host.

import (
	"math"
	"math/bits"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

func (c *compiler) divide(op *region.Op, size int) (result x86.Reg) {
	signed, remainder := op.Op == isa.Div || op.Op == isa.Rem, op.Op >= isa.Rem
	if op.Imm != 0 {
		return c.divideWord(op, signed, remainder)
	}
	b, done := c.at(op.Rs2), c.NewLabel()
	// By 0 or -1, the quotient is -a | ^b and the remainder a & ^b.
	special := c.later(func() {
		c.Mov(size, address, b)
		c.OpImm(x86.XOR, size, x86.R(address), -1)
		if remainder {
			c.Op(x86.AND, size, address, x86.R(value))
		} else {
			c.Unary(x86.NEG, size, x86.R(value))
			c.Op(x86.OR, size, value, x86.R(address))
		}
		c.Jmp(done)
	})
	c.Mov(size, value, c.at(op.Rs1))
	c.OpImm(x86.CMP, size, b, 0)
	c.Jcc(x86.Equal, special)
	if signed {
		c.OpImm(x86.CMP, size, b, -1)
		c.Jcc(x86.Equal, special)
		c.SpreadSign(size)
		c.Unary(x86.IDIV, size, b)
	} else {
		c.MovImm(address, 0)
		c.Unary(x86.DIV, size, b)
	}
	if c.Bind(done); remainder {
		return address
	}
	return value
}

// divideWord divides by a constant above 1, as a product with its reciprocal
// rounded up (Granlund and Montgomery).
func (c *compiler) divideWord(op *region.Op, signed, remainder bool) (result x86.Reg) {
	a, d := c.at(op.Rs1), uint64(op.Imm)
	if c.widen(value, a, signed); signed {
		shift := uint8(31 + bits.Len64(d-1))
		c.MovImm(address, 1<<shift/d+1)
		c.Imul(8, address, x86.R(value))
		c.ShiftImm(x86.SAR, 8, x86.R(address), shift)
		c.ShiftImm(x86.SAR, 4, x86.R(value), 31)
		c.Op(x86.SUB, 4, address, x86.R(value))
	} else {
		c.MovImm(address, math.MaxUint64/d+1)
		c.Unary(x86.MUL, 8, x86.R(address))
	}
	if !remainder {
		return address
	}
	c.ImulImm(4, address, x86.R(address), op.Imm)
	c.Mov(4, value, a)
	c.Op(x86.SUB, 4, value, x86.R(address))
	return value
}
