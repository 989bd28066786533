package softfloat

import (
	"math"
	"math/big"
	"testing"
)

// These tests take their expected values from math/big.

const bigCases = 4000

var bigModes = [...]big.RoundingMode{
	RNE: big.ToNearestEven, RTZ: big.ToZero, RDN: big.ToNegativeInf, RUP: big.ToPositiveInf, RMM: big.ToNearestAway,
}

// exact returns a number with enough precision for any sum of a double and a product of
// doubles. Its rounding mode matters only to the sign of a zero sum.
func exact(rm Rounding) *big.Float { return new(big.Float).SetPrec(4400).SetMode(bigModes[rm]) }

func toBig(f Format, a uint64) *big.Float { return big.NewFloat(choose(f, promote(a), double(a))) }

// roundBig applies IEEE 754's definitions of rounding, overflow and underflow.
func roundBig(f Format, x *big.Float, rm Rounding) outcome {
	round := func(x *big.Float) *big.Float {
		return new(big.Float).SetPrec(choose[uint](f, 24, 53)).SetMode(bigModes[rm]).Set(x)
	}
	sign := 1 - 2*float64(bit(x.Signbit()))
	least, greatest := choose(f, 0x1p-126, 0x1p-1022), choose(f, math.MaxFloat32, math.MaxFloat64)

	rounded, flags := round(x), NX
	switch magnitude := new(big.Float).Abs(rounded); {
	case magnitude.Cmp(big.NewFloat(greatest)) > 0:
		rounded, flags = big.NewFloat(sign*math.Inf(1)), OF|NX
		if rm == RTZ || rm == RDN && sign > 0 || rm == RUP && sign < 0 {
			return outcome{encode(f, sign*greatest), flags}
		}
	case magnitude.Cmp(big.NewFloat(least)) < 0:
		// Subnormals are spaced like the numbers just above the least normal one.
		offset := big.NewFloat(sign * least)
		rounded, flags = exact(rm).Sub(round(exact(rm).Add(x, offset)), offset), UF|NX
	}
	value, _ := rounded.Float64()
	return outcome{encode(f, math.Copysign(value, sign)), flags.when(rounded.Cmp(x) != 0)}
}

func encode(f Format, x float64) uint64 { return choose(f, singleBits(float32(x)), doubleBits(x)) }

func TestArithmeticMatchesBig(t *testing.T) {
	// An inexact quotient or root shows that it is inexact well within 200 bits.
	precise := func(bits uint) *big.Float { return new(big.Float).SetPrec(bits) }
	tests := map[string]struct {
		op   operation
		want func(z, a, b, c *big.Float) *big.Float
	}{
		"add":  {binary(Format.Add), func(z, a, b, _ *big.Float) *big.Float { return z.Add(a, b) }},
		"sub":  {binary(Format.Sub), func(z, a, b, _ *big.Float) *big.Float { return z.Sub(a, b) }},
		"mul":  {binary(Format.Mul), func(z, a, b, _ *big.Float) *big.Float { return z.Mul(a, b) }},
		"div":  {binary(Format.Div), func(_, a, b, _ *big.Float) *big.Float { return precise(200).Quo(a, b) }},
		"madd": {ternary(Format.MulAdd), func(z, a, b, c *big.Float) *big.Float { return z.Add(z.Mul(a, b), c) }},
		"sqrt": {
			unary(func(f Format, a uint64, rm Rounding) (uint64, Flags) { return f.Sqrt(f.abs(a), rm) }),
			func(z, a, _, _ *big.Float) *big.Float { return precise(200).Set(precise(256).Sqrt(z.Abs(a))) },
		},
	}
	for name, test := range tests {
		eachFormat(t, name, func(t *testing.T, s source) {
			for range bigCases {
				x := s.ordinary()
				for _, rm := range modes {
					want := test.want(exact(rm), toBig(s.f, x[0]), toBig(s.f, x[1]), toBig(s.f, x[2]))
					same(t, roundBig(s.f, want, rm), result(test.op(s.f, x, rm)), x, rm)
				}
			}
		})
	}
}

// ordinary returns operands that are all finite and not zero.
func (s source) ordinary() operands {
	for {
		if x := s.operands(); s.f.isFiniteNonzero(x[0]) && s.f.isFiniteNonzero(x[1]) && s.f.isFiniteNonzero(x[2]) {
			return x
		}
	}
}

func TestConvertMatchesBig(t *testing.T) {
	eachFormat(t, "from", func(t *testing.T, s source) {
		for range bigCases {
			x, to := s.ordinary(), other(s.f)
			for _, rm := range modes {
				same(t, roundBig(to, toBig(s.f, x[0]), rm), result(to.Convert(x[0], s.f, rm)), x, rm)
			}
		}
	})
}

func (it intType) toBig(v uint64) *big.Float {
	if it.signed {
		return new(big.Float).SetInt64(int64(v<<(64-it.bits)) >> (64 - it.bits))
	}
	return new(big.Float).SetUint64(v << (64 - it.bits) >> (64 - it.bits))
}

func TestFromIntMatchesBig(t *testing.T) {
	for name, it := range intTypes {
		eachFormat(t, name, func(t *testing.T, s source) {
			for range bigCases {
				v := s.integer()
				for _, rm := range modes {
					got := result(s.f.FromInt(v, it.bits, it.signed, rm))
					same(t, roundBig(s.f, it.toBig(v), rm), got, operands{v}, rm)
				}
			}
		})
	}
}

// roundBig rounds x to the integer type, as the FCVT instructions do.
func (it intType) roundBig(x *big.Float, rm Rounding) outcome {
	// At a precision of 101 bits, the numbers beyond ±2^100 are one apart.
	offset := big.NewFloat(math.Copysign(0x1p100, float64(x.Sign())))
	rounded := exact(rm).Add(x, offset).SetPrec(101)
	rounded, flags := exact(rm).Sub(rounded, offset), NX.when(rounded.Acc() != big.Exact)

	least, greatest := it.toBig(0), it.toBig(math.MaxUint64)
	if it.signed {
		least, greatest = it.toBig(1<<(it.bits-1)), it.toBig(1<<(it.bits-1)-1)
	}
	switch {
	case rounded.Cmp(least) < 0:
		rounded, flags = least, NV
	case rounded.Cmp(greatest) > 0:
		rounded, flags = greatest, NV
	}
	n, _ := rounded.Int(nil)
	low := n.And(n, new(big.Int).SetUint64(math.MaxUint64)).Uint64()
	return outcome{uint64(int64(low<<(64-it.bits)) >> (64 - it.bits)), flags}
}

func TestToIntMatchesBig(t *testing.T) {
	for name, it := range intTypes {
		eachFormat(t, name, func(t *testing.T, s source) {
			for range bigCases {
				x := s.ordinary()
				for _, rm := range modes {
					same(t, it.roundBig(toBig(s.f, x[0]), rm), result(s.f.ToInt(x[0], it.bits, it.signed, rm)), x, rm)
				}
			}
		})
	}
}

func TestComparisonsMatchBig(t *testing.T) {
	eachFormat(t, "compare", func(t *testing.T, s source) {
		for range bigCases {
			x := s.ordinary()
			a, b := x[0], x[1]
			order := toBig(s.f, a).Cmp(toBig(s.f, b))
			same(t, outcome{Bits: bit(order == 0)}, result(s.f.Eq(a, b)), x, RNE)
			same(t, outcome{Bits: bit(order < 0)}, result(s.f.Lt(a, b)), x, RNE)
			same(t, outcome{Bits: bit(order <= 0)}, result(s.f.Le(a, b)), x, RNE)
			lesser, greater := outcome{Bits: a}, outcome{Bits: b}
			if order > 0 {
				lesser, greater = greater, lesser
			}
			same(t, lesser, result(s.f.Min(a, b)), x, RNE)
			same(t, lesser, result(s.f.Min22(a, b)), x, RNE)
			same(t, greater, result(s.f.Max(a, b)), x, RNE)
			same(t, greater, result(s.f.Max22(a, b)), x, RNE)
		}
	})
}
