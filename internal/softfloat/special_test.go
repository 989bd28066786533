package softfloat

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

// These tests take their expected values from the RISC-V and IEEE 754 texts.

// specials are spelt out, so that they owe nothing to the code under test.
type specials struct{ minus, tiny, normal, one, inf, sNaN, qNaN, canonical uint64 }

func eachSpecials(t *testing.T, test func(t *testing.T, f Format, v specials)) {
	t.Run("s", func(t *testing.T) {
		test(t, F32, specials{0x80000000, 1, 0x00800000, 0x3f800000, 0x7f800000, 0x7f800001, 0xffc00123, 0x7fc00000})
	})
	t.Run("d", func(t *testing.T) {
		test(t, F64, specials{1 << 63, 1, 0x001 << 52, 0x3ff << 52, 0x7ff << 52, 0x7ff<<52 | 1, 0xfff8<<48 | 0x123, 0x7ff8 << 48})
	})
}

func TestNaNOperandsGiveTheCanonicalNaN(t *testing.T) {
	eachSpecials(t, func(t *testing.T, f Format, v specials) {
		for name, arity := range map[string]int{"add": 2, "mul": 2, "div": 2, "sqrt": 1, "madd": 3} {
			for i := range arity {
				for nan, flags := range map[uint64]Flags{v.qNaN: 0, v.sNaN: NV} {
					x := operands{v.one, v.one, v.one}
					x[i] = nan
					assert.Equal(t, outcome{v.canonical, flags}, result(paths[name].host(f, x, RNE)), "%s %#x", name, x)
				}
			}
		}
		assert.Equal(t, outcome{other(f).NaN(), 0}, result(other(f).Convert(v.qNaN, f, RNE)))
		assert.Equal(t, outcome{other(f).NaN(), NV}, result(other(f).Convert(v.sNaN, f, RNE)))
	})
}

func TestZerosAndInfinities(t *testing.T) {
	eachSpecials(t, func(t *testing.T, f Format, v specials) {
		invalid, minusInf, minusOne := outcome{v.canonical, NV}, v.minus|v.inf, v.minus|v.one
		for _, rm := range modes {
			cancelled := outcome{Bits: v.minus * bit(rm == RDN)}
			for name, test := range map[string]struct{ want, got outcome }{
				"∞ - ∞":         {invalid, result(f.Sub(v.inf, v.inf, rm))},
				"∞ × 0":         {invalid, result(f.Mul(v.inf, 0, rm))},
				"0 / 0":         {invalid, result(f.Div(0, 0, rm))},
				"∞ / ∞":         {invalid, result(f.Div(v.inf, v.inf, rm))},
				"√-1":           {invalid, result(f.Sqrt(minusOne, rm))},
				"∞ × 0 + qNaN":  {invalid, result(f.MulAdd(v.inf, 0, v.qNaN, rm))},
				"0 × ∞ + 1":     {invalid, result(f.MulAdd(0, v.inf, v.one, rm))},
				"∞ × 1 - ∞":     {invalid, result(f.MulAdd(v.inf, v.one, minusInf, rm))},
				"1 - 1":         {cancelled, result(f.Sub(v.one, v.one, rm))},
				"0 - 0":         {cancelled, result(f.Sub(0, 0, rm))},
				"1 × 1 - 1":     {cancelled, result(f.MulAdd(v.one, v.one, minusOne, rm))},
				"0 × -1 + 0":    {cancelled, result(f.MulAdd(0, minusOne, 0, rm))},
				"-0 - 0":        {outcome{v.minus, 0}, result(f.Sub(v.minus, 0, rm))},
				"-1 × 0":        {outcome{v.minus, 0}, result(f.Mul(minusOne, 0, rm))},
				"-1 / ∞":        {outcome{v.minus, 0}, result(f.Div(minusOne, v.inf, rm))},
				"√-0":           {outcome{v.minus, 0}, result(f.Sqrt(v.minus, rm))},
				"0 - 1":         {outcome{minusOne, 0}, result(f.Sub(0, v.one, rm))},
				"1 × -1 + 0":    {outcome{minusOne, 0}, result(f.MulAdd(v.one, minusOne, 0, rm))},
				"-1 / 0":        {outcome{minusInf, DZ}, result(f.Div(minusOne, 0, rm))},
				"-∞ / 0":        {outcome{minusInf, 0}, result(f.Div(minusInf, 0, rm))},
				"1 - ∞":         {outcome{minusInf, 0}, result(f.Sub(v.one, v.inf, rm))},
				"max × max - ∞": {outcome{minusInf, 0}, result(f.MulAdd(v.inf-1, v.inf-1, minusInf, rm))},
				"√∞":            {outcome{v.inf, 0}, result(f.Sqrt(v.inf, rm))},
				"convert -∞":    {outcome{minusInf, 0}, result(f.Convert(encode(other(f), math.Inf(-1)), other(f), rm))},
				"convert -0":    {outcome{v.minus, 0}, result(f.Convert(other(f).SignBit(), other(f), rm))},
			} {
				assert.Equal(t, test.want, test.got, "%s in mode %d", name, rm)
			}
		}
	})
}

func TestTininessIsDetectedAfterRounding(t *testing.T) {
	// Both round to the least normal single. With an unbounded exponent only the
	// first would: the second fits in 24 bits as it is.
	assert.Equal(t, outcome{0x00800000, NX}, result(F32.Convert(doubleBits(0x1p-126-0x1p-151), F64, RNE)))
	assert.Equal(t, outcome{0x00800000, UF | NX}, result(F32.Convert(doubleBits(0x1p-126-0x1p-150), F64, RNE)))
}

func TestSingleMulAddRoundsOnce(t *testing.T) {
	// The exact sum is 2^-70 short of a tie that would round up.
	a, b, c := singleBits(0x1p-24+0x1p-47), singleBits(1-0x1p-23), singleBits(1+0x1p-23)
	assert.Equal(t, outcome{c, NX}, result(F32.MulAdd(a, b, c, RNE)))
}

func TestToIntOfSpecialValues(t *testing.T) {
	limits := map[string]struct{ least, greatest uint64 }{
		"w":  {0xffffffff_80000000, math.MaxInt32},
		"wu": {0, math.MaxUint64},
		"l":  {1 << 63, math.MaxInt64},
		"lu": {0, math.MaxUint64},
	}
	eachSpecials(t, func(t *testing.T, f Format, v specials) {
		for name, it := range intTypes {
			low, high := outcome{limits[name].least, NV}, outcome{limits[name].greatest, NV}
			for a, want := range map[uint64]outcome{v.minus | v.inf: low, v.inf: high, v.qNaN: high, v.sNaN: high, v.minus: {}} {
				for _, rm := range modes {
					assert.Equal(t, want, result(f.ToInt(a, it.bits, it.signed, rm)), "%s of %#x", name, a)
				}
			}
		}
	})
}

func TestComparisonsOfSpecialValues(t *testing.T) {
	eachSpecials(t, func(t *testing.T, f Format, v specials) {
		yes, no, invalid := outcome{1, 0}, outcome{0, 0}, outcome{0, NV}
		for _, test := range []struct {
			a, b       uint64
			eq, lt, le outcome
		}{
			{v.minus, 0, yes, no, yes},
			{0, v.minus, yes, no, yes},
			{v.minus | v.inf, v.inf, no, yes, yes},
			{v.qNaN, v.qNaN, no, invalid, invalid},
			{v.one, v.sNaN, invalid, invalid, invalid},
		} {
			want := []outcome{test.eq, test.lt, test.le}
			got := []outcome{result(f.Eq(test.a, test.b)), result(f.Lt(test.a, test.b)), result(f.Le(test.a, test.b))}
			assert.Equal(t, want, got, "%#x, %#x", test.a, test.b)
		}
	})
}

func TestMinAndMaxOfSpecialValues(t *testing.T) {
	eachSpecials(t, func(t *testing.T, f Format, v specials) {
		ops := []func(a, b uint64) (uint64, Flags){f.Min, f.Max, f.Min22, f.Max22}
		for _, test := range []struct {
			a, b  uint64
			want  [4]uint64
			flags Flags
		}{
			{v.minus, 0, [4]uint64{v.minus, 0, 0, v.minus}, 0},
			{0, v.minus, [4]uint64{v.minus, 0, v.minus, 0}, 0},
			{v.qNaN, v.one, [4]uint64{v.one, v.one, v.one, v.one}, 0},
			{v.one, v.qNaN, [4]uint64{v.one, v.one, v.one, v.one}, 0},
			{v.sNaN, v.one, [4]uint64{v.one, v.one, v.canonical, v.canonical}, NV},
			{v.one, v.sNaN, [4]uint64{v.one, v.one, v.canonical, v.canonical}, NV},
			{v.qNaN, v.qNaN, [4]uint64{v.canonical, v.canonical, v.canonical, v.canonical}, 0},
			{v.qNaN, v.sNaN, [4]uint64{v.canonical, v.canonical, v.canonical, v.canonical}, NV},
		} {
			for i, op := range ops {
				assert.Equal(t, outcome{test.want[i], test.flags}, result(op(test.a, test.b)), "operation %d of %#x, %#x", i, test.a, test.b)
			}
		}
	})
}

func TestClass(t *testing.T) {
	eachSpecials(t, func(t *testing.T, f Format, v specials) {
		for position, a := range []uint64{
			v.minus | v.inf, v.minus | v.normal, v.minus | v.tiny, v.minus, 0, v.normal - 1, v.inf - 1, v.inf, v.sNaN, v.qNaN,
		} {
			assert.Equal(t, uint64(1)<<position, f.Class(a), "%#x", a)
		}
	})
}
