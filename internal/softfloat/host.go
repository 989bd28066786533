package softfloat

import "math"

// The host rounds to nearest even, and Go cannot read its flags. So these methods use the
// host only where no exception but inexact is possible, and work out from the result
// whether it is inexact. Every product stands inside a conversion, which stops the
// compiler from fusing it with a later sum.

// Add returns a + b.
func (f Format) Add(a, b uint64, rm Rounding) (uint64, Flags) {
	switch {
	case rm != RNE:
	case f == F32:
		// A sum that is tiny is exact, so it never underflows.
		x, y := single(a), single(b)
		if sum := singleBits(x + y); F32.isFinite(sum) {
			return sum, sumFlags(x, y)
		}
	default:
		x, y := double(a), double(b)
		if sum := doubleBits(x + y); F64.isFinite(sum) {
			return sum, sumFlags(x, y)
		}
	}
	return f.add(a, b, rm)
}

// Sub returns a - b.
func (f Format) Sub(a, b uint64, rm Rounding) (uint64, Flags) {
	return f.Add(a, b^f.SignBit(), rm)
}

// Mul returns a × b.
func (f Format) Mul(a, b uint64, rm Rounding) (uint64, Flags) {
	switch {
	case rm != RNE:
	case f == F32:
		if p := float64(promote(a) * promote(b)); fitsSingle(p) {
			return demote(p)
		}
	default:
		x, y := double(a), double(b)
		if p := float64(x * y); inSafeRange(p) {
			return doubleBits(p), NX.when(math.FMA(x, y, -p) != 0)
		}
	}
	return f.mul(a, b, rm)
}

// Div returns a / b.
func (f Format) Div(a, b uint64, rm Rounding) (uint64, Flags) {
	switch {
	case rm != RNE:
	case f == F32:
		if q := promote(a) / promote(b); fitsSingle(q) {
			return demote(q)
		}
	default:
		x, y := double(a), double(b)
		if q := x / y; inSafeRange(x) && inSafeRange(q) {
			return doubleBits(q), NX.when(math.FMA(q, y, -x) != 0)
		}
	}
	return f.div(a, b, rm)
}

// Sqrt returns the square root of a.
func (f Format) Sqrt(a uint64, rm Rounding) (uint64, Flags) {
	switch {
	case rm != RNE || f.isNegative(a):
	case f == F32:
		if F32.isFinite(a) {
			return demote(math.Sqrt(promote(a)))
		}
	default:
		if x := double(a); inSafeRange(x) {
			root := math.Sqrt(x)
			return doubleBits(root), NX.when(math.FMA(root, root, -x) != 0)
		}
	}
	return f.sqrt(a, rm)
}

// MulAdd returns a × b + c, rounded once. The other fused instructions are this
// with the sign of a, of c or of both inverted.
func (f Format) MulAdd(a, b, c uint64, rm Rounding) (uint64, Flags) {
	switch {
	case rm != RNE:
	case f == F32:
		// The product is exact. Rounding the sum twice can go wrong only if the
		// first rounding lands halfway between two singles.
		p, z := float64(promote(a)*promote(b)), promote(c)
		if sum, first := p+z, sumFlags(p, z); fitsSingle(sum) && (first == 0 || !halfway(sum)) {
			result, second := demote(sum)
			return result, first | second
		}
	default:
		x, y, z := double(a), double(b), double(c)
		if p, r := float64(x*y), math.FMA(x, y, z); inSafeRange(p) && math.Abs(r) < maxSafe {
			// The result is exact if r - z equals x × y. That holds if both round to the
			// same double, and with the same error.
			return doubleBits(r), NX.when(r-z != p || sumError(r, -z) != math.FMA(x, y, -p))
		}
	}
	return f.mulAdd(a, b, c, rm)
}

// Convert returns a, which is in the format from, in the format f.
func (f Format) Convert(a uint64, from Format, rm Rounding) (uint64, Flags) {
	switch {
	case f == F64 && from == F32 && !F32.isNaN(a):
		return doubleBits(promote(a)), 0
	case f == F32 && from == F64 && rm == RNE && fitsSingle(double(a)):
		return demote(double(a))
	}
	return f.convert(a, from, rm)
}

// ToInt rounds a to an integer of 32 or 64 bits. Out of range it saturates and
// raises NV alone, and a NaN counts as +∞. A 32-bit result is sign-extended,
// even an unsigned one.
func (f Format) ToInt(a uint64, bits int, signed bool, rm Rounding) (uint64, Flags) {
	x := double(a)
	if f == F32 {
		x = promote(a)
	}
	limit := float64(1 << 31)
	if bits == 64 {
		limit = 1 << 63
	}
	if rm == RTZ && math.Abs(x) < limit && (signed || x >= 0) {
		v := int64(x)
		return uint64(v), NX.when(float64(v) != x)
	}
	return f.toInt(a, bits, signed, rm)
}

// FromInt converts the integer in the low 32 or 64 bits of v.
func (f Format) FromInt(v uint64, bits int, signed bool, rm Rounding) (uint64, Flags) {
	// A double holds every integer up to maxExact exactly.
	const maxExact = 1 << 53
	n := int64(extend(v, bits, signed))
	switch {
	case n > maxExact || n < -maxExact || n < 0 && !signed:
	case f == F64:
		return doubleBits(float64(n)), 0
	case rm == RNE:
		return demote(float64(n))
	}
	return f.fromInt(v, bits, signed, rm)
}

func single(a uint64) float32     { return math.Float32frombits(uint32(a)) }
func double(a uint64) float64     { return math.Float64frombits(a) }
func singleBits(x float32) uint64 { return uint64(math.Float32bits(x)) }
func doubleBits(x float64) uint64 { return math.Float64bits(x) }
func promote(a uint64) float64    { return float64(single(a)) }

// demote rounds x to a single. A double has over twice the precision, so x may
// itself be a rounded quotient or root of singles: that first rounding changes
// neither the result nor whether it is exact.
func demote(x float64) (uint64, Flags) {
	rounded := float32(x)
	return singleBits(rounded), NX.when(float64(rounded) != x)
}

// fitsSingle reports whether x is zero or strictly inside the range of normal
// singles, so that demote neither underflows nor overflows.
func fitsSingle(x float64) bool {
	x = math.Abs(x)
	return x < math.MaxFloat32 && (x > 0x1p-126 || x == 0)
}

// halfway reports whether x is midway between two normal singles.
func halfway(x float64) bool {
	const excess = 52 - 23
	return doubleBits(x)%(1<<excess) == 1<<(excess-1)
}

// Between these magnitudes, the 106 bits of an exact product are all above the
// least subnormal, and sums of a few such numbers do not overflow.
const minSafe, maxSafe = 0x1p-960, 0x1p1020

// inSafeRange reports whether the magnitude of x lies between minSafe and maxSafe.
func inSafeRange(x float64) bool {
	x = math.Abs(x)
	return x > minSafe && x < maxSafe
}

// sumFlags returns NX if the finite sum x + y is inexact. Subtracting the larger operand
// from the sum is always exact, so the difference equals the other operand only if the sum
// lost nothing.
func sumFlags[T float32 | float64](x, y T) Flags {
	sum := x + y
	return NX.when(sum-x != y) | NX.when(sum-y != x)
}

// sumError returns exactly what rounding x + y loses (Knuth's TwoSum).
func sumError(x, y float64) float64 {
	sum := x + y
	partY := sum - x
	return (x - (sum - partY)) + (y - partY)
}
