package softfloat

import (
	"math"
	"math/bits"
)

func (f Format) add(a, b uint64, rm Rounding) (uint64, Flags) {
	switch {
	case f.eitherNaN(a, b):
		return f.NaN(), f.signals(a, b)
	case f.isInf(a) && a^b == f.SignBit():
		return f.NaN(), NV
	case a^b == f.SignBit():
		return f.zeroSum(rm), 0
	case f.isInf(a) || f.isZero(b):
		return a, 0
	case f.isInf(b) || f.isZero(a):
		return b, 0
	}
	return f.roundSum(f.unpack(a).widen(), f.unpack(b).widen(), rm)
}

func (f Format) mul(a, b uint64, rm Rounding) (uint64, Flags) {
	sign := (a ^ b) & f.SignBit()
	switch {
	case f.eitherNaN(a, b):
		return f.NaN(), f.signals(a, b)
	case f.isInf(a) && f.isZero(b), f.isZero(a) && f.isInf(b):
		return f.NaN(), NV
	case f.isInf(a) || f.isInf(b):
		return sign | f.inf(), 0
	case f.isZero(a) || f.isZero(b):
		return sign, 0
	}
	return f.round(product(f.unpack(a), f.unpack(b)).narrow(), rm)
}

func (f Format) mulAdd(a, b, c uint64, rm Rounding) (uint64, Flags) {
	switch {
	case !f.isFiniteNonzero(a) || !f.isFiniteNonzero(b):
		// The product needs no rounding, so a separate multiplication and addition give
		// the same result. They also raise NV for ∞ × 0 when c is a quiet NaN, as RISC-V
		// requires.
		p, mulFlags := f.mul(a, b, rm)
		sum, addFlags := f.add(p, c, rm)
		return sum, mulFlags | addFlags
	case f.isNaN(c):
		return f.NaN(), NV.when(f.isSignaling(c))
	case f.isInf(c):
		return c, 0
	case f.isZero(c):
		return f.mul(a, b, rm)
	}
	return f.roundSum(product(f.unpack(a), f.unpack(b)), f.unpack(c).widen(), rm)
}

func (f Format) div(a, b uint64, rm Rounding) (uint64, Flags) {
	sign := (a ^ b) & f.SignBit()
	switch {
	case f.eitherNaN(a, b):
		return f.NaN(), f.signals(a, b)
	case f.isInf(a) && f.isInf(b), f.isZero(a) && f.isZero(b):
		return f.NaN(), NV
	case f.isInf(a):
		return sign | f.inf(), 0
	case f.isZero(b):
		return sign | f.inf(), DZ
	case f.isZero(a) || f.isInf(b):
		return sign, 0
	}
	x, y := f.unpack(a), f.unpack(b)
	quotient, remainder := bits.Div64(x.sig>>1, 0, y.sig)
	return f.round(number{sign != 0, x.exp - 63 - y.exp, quotient | bit(remainder != 0)}, rm)
}

func (f Format) sqrt(a uint64, rm Rounding) (uint64, Flags) {
	switch {
	case f.isNaN(a):
		return f.NaN(), NV.when(f.isSignaling(a))
	case f.isZero(a) || a == f.inf():
		return a, 0
	case f.isNegative(a):
		return f.NaN(), NV
	}
	x := f.unpack(a).widen()
	if x.exp&1 != 0 {
		x.exp, x.sig = x.exp+1, x.sig.shiftRightSticky(1)
	}
	return f.round(number{exp: x.exp / 2, sig: stickyRoot(x.sig)}, rm)
}

// stickyRoot returns the square root of n, which is between 2^124 and 2^126,
// with a sticky lowest bit.
func stickyRoot(n uint128) uint64 {
	// From an estimate good to 50 bits, a step of Newton's method lands on the
	// integer part of the root or one above it.
	estimate := uint64(math.Sqrt(float64(n.hi)) * (1 << 32))
	quotient, _ := bits.Div64(n.hi, n.lo, estimate)
	root := (estimate + quotient) / 2
	if n.less(mul64(root, root)) {
		root--
	}
	return root | bit(mul64(root, root) != n)
}

// zeroSum returns the zero that is the sum of x and -x.
func (f Format) zeroSum(rm Rounding) uint64 { return f.sign(rm == RDN) }

// wide is a number with enough bits for an exact product. As an operand of roundSum it has
// its leading one at bit 124 or 125, and at least 20 zeros at the low end.
type wide struct {
	negative bool
	exp      int
	sig      uint128
}

func (n number) widen() wide {
	return wide{n.negative, n.exp - 62, uint128{hi: n.sig >> 2}}
}

func product(x, y number) wide {
	return wide{x.negative != y.negative, x.exp + y.exp + 2, mul64(x.sig>>1, y.sig>>1)}
}

// narrow keeps the leading 64 bits, the last of them sticky.
func (w wide) narrow() number {
	shift := bits.Len64(w.sig.hi)
	return number{w.negative, w.exp + shift, w.sig.shiftRightSticky(uint(shift)).lo}
}

// roundSum rounds x + y. Alignment loses bits only when the exponents are far apart, and
// then too few bits cancel for the sticky bit to become significant.
func (f Format) roundSum(x, y wide, rm Rounding) (uint64, Flags) {
	if x.exp < y.exp {
		x, y = y, x
	}
	aligned := y.sig.shiftRightSticky(uint(x.exp - y.exp))
	switch {
	case x.negative == y.negative:
		x.sig = x.sig.add(aligned)
	case x.sig == aligned:
		return f.zeroSum(rm), 0
	case x.sig.less(aligned):
		x.negative, x.sig = y.negative, aligned.sub(x.sig)
	default:
		x.sig = x.sig.sub(aligned)
	}
	return f.round(x.narrow(), rm)
}
