package native

// This file selects instructions for floating point. The host's results and
// flags are RISC-V's, except around NaNs, saturation and static rounding modes.
// A single's box passes from an operand to the result.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

var (
	floatOps = [isa.NumOps]x86.Vector{
		isa.FAdd: x86.VADDSS, isa.FSub: x86.VSUBSS, isa.FMul: x86.VMULSS, isa.FDiv: x86.VDIVSS, isa.FSqrt: x86.VSQRTSS,
		isa.FMin: x86.VMINSS, isa.FMax: x86.VMAXSS,
		isa.FMadd: x86.VFMADD231SS, isa.FMsub: x86.VFMSUB231SS, isa.FNmsub: x86.VFNMADD231SS, isa.FNmadd: x86.VFNMSUB231SS,
	}
	predicates = [isa.NumOps]uint8{isa.FEq: x86.CmpEQ, isa.FLt: x86.CmpLT, isa.FLe: x86.CmpLE}
)

func (c *compiler) float(op *region.Op) {
	if op.Unboxed != 0 {
		refused := c.exitBefore(GuardFailed).stubAt
		for r := range op.Unboxed.All() {
			c.guardBoxed(r, refused)
		}
	}
	// Most instructions never need the hart, so their exit is made on demand.
	var stub, done x86.Label
	toHart := func() x86.Label {
		if stub == 0 {
			x := c.exitBefore(SlowPath)
			stub, done = x.stubAt, c.NewLabel()
			x.resumeAt = done
		}
		return stub
	}
	if needsStaticRounding(op) {
		c.OpImm(x86.CMP, 1, atFrm, int32(op.RM))
		c.Jcc(x86.NotEqual, toHart())
	}
	if c.selectFloat(op, int(op.Width), toHart); done != 0 {
		c.Bind(done)
	}
}

// needsStaticRounding reports whether op is right only if frm equals its own mode.
func needsStaticRounding(op *region.Op) bool {
	switch {
	case op.RM == isa.Dynamic:
		return false
	case op.Op == isa.FCvtFloat, op.Op == isa.FCvtFromW, op.Op == isa.FCvtFromWU:
		return op.Width == 4 // a double holds them all
	case op.Op >= isa.FCvtToW && op.Op <= isa.FCvtToLU:
		return op.RM == uint8(softfloat.RMM)
	}
	return op.Op <= isa.FNmadd || op.Op == isa.FCvtFromL || op.Op == isa.FCvtFromLU
}

func (c *compiler) selectFloat(op *region.Op, size int, toHart func() x86.Label) {
	dst := c.homeOr(op.Rd, xmmResult)
	switch op.Op {
	case isa.FAdd, isa.FSub, isa.FMul, isa.FDiv:
		c.V(floatOps[op.Op].Format(size), dst, c.inReg(op.Rs1, xmmResult), c.at(op.Rs2))
		c.canonicalise(dst, size)
	case isa.FSqrt:
		src := c.inReg(op.Rs1, xmmResult)
		c.V(floatOps[op.Op].Format(size), dst, src, x86.R(src))
		c.canonicalise(dst, size)
	case isa.FMadd, isa.FMsub, isa.FNmsub, isa.FNmadd:
		// The host raises nothing for 0 * infinity + a quiet NaN, so the operands must survive.
		dst = xmmResult
		c.load(dst, op.Rs3)
		c.V(floatOps[op.Op].Format(size), dst, c.inReg(op.Rs1, xmmOperand), c.at(op.Rs2))
		c.ifNaN(dst, size, toHart())
	case isa.FSgnj, isa.FSgnjn, isa.FSgnjx:
		dst = c.injectSign(op, size, dst)
	case isa.FMin, isa.FMax:
		c.minMax(op, size, dst, toHart())
	case isa.FCvtFloat:
		c.V(x86.VMOVSS.Format(8), xmmOperand, 0, atBox)
		c.V(x86.VCVTSS2SD.Format(4+8-size), dst, xmmOperand, c.at(op.Rs1))
		c.canonicalise(dst, size)
	case isa.FCvtFromW, isa.FCvtFromWU, isa.FCvtFromL, isa.FCvtFromLU:
		c.fromInteger(op, size, dst, toHart)
	case isa.FMvFromX:
		c.V(x86.VMOVD.Wide(size), dst, 0, c.at(op.Rs1))
		c.box(dst, size)
	default:
		c.toInteger(op, size, toHart)
		return
	}
	c.commit(op.Rd, dst)
}

func (c *compiler) box(r x86.Reg, size int) {
	if size == 4 {
		c.V(x86.VORPS, r, r, atBox)
	}
}

func (c *compiler) ifNaN(r x86.Reg, size int, to x86.Label) {
	c.V(x86.VUCOMISS.Format(size), r, 0, x86.R(r))
	c.Jcc(x86.Parity, to)
}

func (c *compiler) canonicalise(r x86.Reg, size int) {
	done := c.NewLabel()
	c.ifNaN(r, size, c.later(func() {
		c.V(x86.VMOVSS.Format(8), r, 0, ofFormat(atNaN, size))
		c.Jmp(done)
	}))
	c.Bind(done)
}

func (c *compiler) injectSign(op *region.Op, size int, dst x86.Reg) (result x86.Reg) {
	const flip = xmmOperand
	a, sign := c.inReg(op.Rs1, xmmResult), ofFormat(atSign, size)
	switch {
	case op.Rs1 == op.Rs2 && op.Op == isa.FSgnj:
		return a
	case op.Rs1 == op.Rs2 && op.Op == isa.FSgnjn:
		c.V(x86.VXORPS, dst, a, sign)
		return dst
	case op.Op == isa.FSgnjx:
		c.V(x86.VANDPS, flip, c.inReg(op.Rs2, flip), sign)
	default:
		if c.V(x86.VXORPS, flip, c.inReg(op.Rs2, flip), x86.R(a)); op.Op == isa.FSgnjn {
			c.V(x86.VXORPS, flip, flip, sign)
		}
		c.V(x86.VANDPS, flip, flip, sign)
	}
	c.V(x86.VXORPS, dst, a, x86.R(flip))
	return dst
}

// minMax leaves NaNs, and zeros of different signs, to the hart.
func (c *compiler) minMax(op *region.Op, size int, dst x86.Reg, toHart x86.Label) {
	a, b, ordinary := c.inReg(op.Rs1, xmmResult), c.inReg(op.Rs2, xmmOperand), c.NewLabel()
	c.held = isa.Zero
	c.V(x86.VUCOMISS.Format(size), a, 0, x86.R(b))
	c.Jcc(x86.Equal, c.later(func() {
		c.Jcc(x86.Parity, toHart)
		c.V(x86.VMOVDStore.Wide(size), a, 0, x86.R(value))
		c.V(x86.VMOVDStore.Wide(size), b, 0, x86.R(address))
		c.Op(x86.CMP, size, value, x86.R(address))
		c.Jcc(x86.NotEqual, toHart)
		c.Jmp(ordinary)
	}))
	c.Bind(ordinary)
	c.V(floatOps[op.Op].Format(size), dst, a, x86.R(b))
}

// toInteger emits the instructions that write an x register.
func (c *compiler) toInteger(op *region.Op, size int, toHart func() x86.Label) {
	src := c.inReg(op.Rs1, xmmResult)
	switch op.Op {
	case isa.FMvToX:
		c.V(x86.VMOVDStore.Wide(size), src, 0, x86.R(value))
		c.finish(op, size, value)
	case isa.FClass:
		c.classify(op, size, src, toHart())
	case isa.FEq, isa.FLt, isa.FLe:
		c.VImm(x86.VCMPSS.Format(size), xmmResult, src, c.at(op.Rs2), predicates[op.Op])
		c.V(x86.VMOVDStore, xmmResult, 0, x86.R(value))
		c.OpImm(x86.AND, 4, x86.R(value), 1)
		c.commit(op.Rd, value)
	default:
		c.convert(op, size, src, toHart())
	}
}

// classify knows normal numbers and zeros.
func (c *compiler) classify(op *region.Op, size int, src x86.Reg, toHart x86.Label) {
	const negativeNormal, negativeZero, positiveZero, positiveNormal = 1 << 1, 1 << 3, 1 << 4, 1 << 6
	exponentBits, done := uint8(8+size/8*3), c.NewLabel()
	bySign := func(negative, positive int32) {
		c.ShiftImm(x86.SAR, size, x86.R(value), uint8(8*size-1))
		c.OpImm(x86.AND, 4, x86.R(value), negative-positive)
		c.OpImm(x86.ADD, 4, x86.R(value), positive)
	}
	c.held = isa.Zero
	c.V(x86.VMOVDStore.Wide(size), src, 0, x86.R(value))
	c.Mov(size, address, x86.R(value))
	c.Op(x86.ADD, size, address, x86.R(address))
	c.Jcc(x86.Equal, c.later(func() {
		bySign(negativeZero, positiveZero)
		c.Jmp(done)
	}))
	c.ShiftImm(x86.SHR, size, x86.R(address), uint8(8*size)-exponentBits)
	c.OpImm(x86.SUB, 4, x86.R(address), 1)
	c.OpImm(x86.CMP, 4, x86.R(address), 1<<exponentBits-2)
	c.Jcc(x86.AboveOrEqual, toHart)
	bySign(negativeNormal, positiveNormal)
	c.Bind(done)
	c.commit(op.Rd, value)
}
