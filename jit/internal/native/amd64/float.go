package amd64

// This file selects instructions for floating-point arithmetic. The host's results
// and flags are RISC-V's, except around NaNs, saturation and static rounding modes.
// A scalar instruction copies the upper bits of its first source, so the result of
// NaN-boxed singles is NaN-boxed too.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// requireRounding takes the slow path if the instruction has a static rounding mode
// that differs from frm, which is the mode that the host is in.
func (c *compiler) requireRounding(in *region.Inst) {
	if in.RM != isa.Dynamic {
		c.OpImm(x86.CMP, 1, atFrm, int32(in.RM))
		c.Jcc(x86.NotEqual, c.slowPath())
	}
}

// box NaN-boxes a register, if its format is single.
func (c *compiler) box(r x86.Reg, size int) {
	if size == 4 {
		c.V(x86.VORPS, r, r, atBox)
	}
}

func (c *compiler) jumpIfNaN(r x86.Reg, size int, to x86.Label) {
	c.V(x86.VUCOMISS.Format(size), r, 0, x86.R(r))
	c.Jcc(x86.Parity, to)
}

// commitCanonical writes a result to Rd, with the canonical NaN in place of any other.
func (c *compiler) commitCanonical(in *region.Inst, result x86.Reg) {
	size, done := int(in.Width), c.NewLabel()
	c.jumpIfNaN(result, size, c.later(func() {
		c.V(x86.VMOVSS.Format(8), result, 0, ofFormat(atNaN, size))
		c.Jmp(done)
	}))
	c.Bind(done)
	c.commit(in.Rd, result)
}

func floatArithmetic(op x86.Vector) selector {
	return func(c *compiler, in *region.Inst) {
		c.requireRounding(in)
		dst := c.regOr(in.Rd, xmm0)
		c.V(op.Format(int(in.Width)), dst, c.inReg(in.Rs1, xmm0), c.at(in.Rs2))
		c.commitCanonical(in, dst)
	}
}

func squareRoot(c *compiler, in *region.Inst) {
	c.requireRounding(in)
	dst, src := c.regOr(in.Rd, xmm0), c.inReg(in.Rs1, xmm0)
	c.V(x86.VSQRTSS.Format(int(in.Width)), dst, src, x86.R(src))
	c.commitCanonical(in, dst)
}

// fusedMultiplyAdd leaves a NaN result to the hart, because the host raises no flag
// for 0 * infinity + a quiet NaN. It works in xmm0, so that the operands survive.
func fusedMultiplyAdd(op x86.Vector) selector {
	return func(c *compiler, in *region.Inst) {
		size := int(in.Width)
		c.requireRounding(in)
		c.load(xmm0, in.Rs3)
		c.V(op.Format(size), xmm0, c.inReg(in.Rs1, xmm1), c.at(in.Rs2))
		c.jumpIfNaN(xmm0, size, c.slowPath())
		c.commit(in.Rd, xmm0)
	}
}

func copySign(c *compiler, in *region.Inst) {
	a, sign := c.inReg(in.Rs1, xmm0), ofFormat(atSign, int(in.Width))
	if in.Rs1 == in.Rs2 { // This is fmv.
		c.commit(in.Rd, a)
		return
	}
	c.V(x86.VXORPS, xmm1, c.inReg(in.Rs2, xmm1), x86.R(a))
	c.V(x86.VANDPS, xmm1, xmm1, sign)
	c.commitXor(in, a, x86.R(xmm1))
}

func copyNegatedSign(c *compiler, in *region.Inst) {
	a, sign := c.inReg(in.Rs1, xmm0), ofFormat(atSign, int(in.Width))
	if in.Rs1 == in.Rs2 { // This is fneg.
		c.commitXor(in, a, sign)
		return
	}
	c.V(x86.VXORPS, xmm1, c.inReg(in.Rs2, xmm1), x86.R(a))
	c.V(x86.VXORPS, xmm1, xmm1, sign)
	c.V(x86.VANDPS, xmm1, xmm1, sign)
	c.commitXor(in, a, x86.R(xmm1))
}

func xorSign(c *compiler, in *region.Inst) {
	a, sign := c.inReg(in.Rs1, xmm0), ofFormat(atSign, int(in.Width))
	c.V(x86.VANDPS, xmm1, c.inReg(in.Rs2, xmm1), sign)
	c.commitXor(in, a, x86.R(xmm1))
}

// commitXor writes a ^ b to Rd.
func (c *compiler) commitXor(in *region.Inst, a x86.Reg, b x86.Operand) {
	dst := c.regOr(in.Rd, xmm0)
	c.V(x86.VXORPS, dst, a, b)
	c.commit(in.Rd, dst)
}

// minMax leaves NaNs, and zeros of different signs, to the hart.
func minMax(op x86.Vector) selector {
	return func(c *compiler, in *region.Inst) {
		size, dst := int(in.Width), c.regOr(in.Rd, xmm0)
		slow, ordinary := c.slowPath(), c.NewLabel()
		a, b := c.inReg(in.Rs1, xmm0), c.inReg(in.Rs2, xmm1)
		c.claimRDX()
		c.V(x86.VUCOMISS.Format(size), a, 0, x86.R(b))
		c.Jcc(x86.Equal, c.later(func() {
			// The operands are equal or unordered.
			c.Jcc(x86.Parity, slow)
			c.V(x86.VMOVDStore.Wide(size), a, 0, x86.R(rax))
			c.V(x86.VMOVDStore.Wide(size), b, 0, x86.R(rdx))
			c.Op(x86.CMP, size, rax, x86.R(rdx))
			c.Jcc(x86.NotEqual, slow)
			c.Jmp(ordinary)
		}))
		c.Bind(ordinary)
		c.V(op.Format(size), dst, a, x86.R(b))
		c.commit(in.Rd, dst)
	}
}

func compareFloats(predicate uint8) selector {
	return func(c *compiler, in *region.Inst) {
		c.VImm(x86.VCMPSS.Format(int(in.Width)), xmm0, c.inReg(in.Rs1, xmm0), c.at(in.Rs2), predicate)
		c.V(x86.VMOVDStore, xmm0, 0, x86.R(rax))
		c.OpImm(x86.AND, 4, x86.R(rax), 1)
		c.commit(in.Rd, rax)
	}
}

// classify handles normal numbers and zeros, and leaves the other classes to the hart.
func classify(c *compiler, in *region.Inst) {
	const negativeNormal, negativeZero, positiveZero, positiveNormal = 1 << 1, 1 << 3, 1 << 4, 1 << 6
	size, done := int(in.Width), c.NewLabel()
	exponentBits := uint8(8)
	if size == 8 {
		exponentBits = 11
	}
	chooseBySign := func(negative, positive int32) {
		c.ShiftImm(x86.SAR, size, x86.R(rax), uint8(8*size-1))
		c.OpImm(x86.AND, 4, x86.R(rax), negative-positive)
		c.OpImm(x86.ADD, 4, x86.R(rax), positive)
	}
	c.claimRDX()
	c.V(x86.VMOVDStore.Wide(size), c.inReg(in.Rs1, xmm0), 0, x86.R(rax))
	// Doubling the encoding drops its sign.
	c.Mov(size, rdx, x86.R(rax))
	c.Op(x86.ADD, size, rdx, x86.R(rdx))
	c.Jcc(x86.Equal, c.later(func() {
		chooseBySign(negativeZero, positiveZero)
		c.Jmp(done)
	}))
	// The exponent of a normal number is neither all zeros nor all ones.
	c.ShiftImm(x86.SHR, size, x86.R(rdx), uint8(8*size)-exponentBits)
	c.OpImm(x86.SUB, 4, x86.R(rdx), 1)
	c.OpImm(x86.CMP, 4, x86.R(rdx), 1<<exponentBits-2)
	c.Jcc(x86.AboveOrEqual, c.slowPath())
	chooseBySign(negativeNormal, positiveNormal)
	c.Bind(done)
	c.commit(in.Rd, rax)
}
