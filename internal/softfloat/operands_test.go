package softfloat

import (
	"math/rand/v2"
	"testing"
)

var (
	formatNames = map[Format]string{F32: "s", F64: "d"}
	modes       = []Rounding{RNE, RTZ, RDN, RUP, RMM}
)

// operands holds as many values as any operation takes.
type operands [3]uint64

// operation is a rounded operation with its operands in one shape.
type operation func(f Format, x operands, rm Rounding) (uint64, Flags)

func unary(op func(Format, uint64, Rounding) (uint64, Flags)) operation {
	return func(f Format, x operands, rm Rounding) (uint64, Flags) { return op(f, x[0], rm) }
}

func binary(op func(Format, uint64, uint64, Rounding) (uint64, Flags)) operation {
	return func(f Format, x operands, rm Rounding) (uint64, Flags) { return op(f, x[0], x[1], rm) }
}

func ternary(op func(Format, uint64, uint64, uint64, Rounding) (uint64, Flags)) operation {
	return func(f Format, x operands, rm Rounding) (uint64, Flags) { return op(f, x[0], x[1], x[2], rm) }
}

// toOther makes a conversion from f to the other format.
func toOther(op func(Format, uint64, Format, Rounding) (uint64, Flags)) operation {
	return func(f Format, x operands, rm Rounding) (uint64, Flags) { return op(other(f), x[0], f, rm) }
}

func other(f Format) Format { return choose(f, F64, F32) }

// source draws values that favour the places where arithmetic goes wrong.
type source struct {
	*rand.Rand
	f Format
}

// eachFormat runs test for both formats, each with a freshly seeded source.
func eachFormat(t *testing.T, name string, test func(*testing.T, source)) {
	for f, suffix := range formatNames {
		t.Run(name+"."+suffix, func(t *testing.T) { test(t, source{rand.New(rand.NewPCG(754, 2008)), f}) })
	}
}

// pattern returns noise, or a few runs of ones, which make ties and long carries.
func (s source) pattern() uint64 {
	if s.IntN(4) == 0 {
		return s.Uint64()
	}
	var v uint64
	for range s.IntN(5) {
		v ^= ^uint64(0) >> s.IntN(64)
	}
	return v
}

func (s source) integer() uint64 { return s.pattern() >> (s.IntN(2) * s.IntN(64)) }

// exponent returns a biased exponent, usually near a boundary.
func (s source) exponent() int {
	bias := s.f.bias()
	centres := [...]int{
		0, bias / 2, bias, bias, bias + 31, bias + 63, bias * 3 / 2, 2 * bias,
		bias - 126, bias + 127, bias - 960, s.IntN(2 * bias),
	}
	spread := 1 << s.IntN(7)
	return min(max(centres[s.IntN(len(centres))]+s.IntN(2*spread+1)-spread, 0), 2*bias+1)
}

func (s source) value() uint64 {
	return s.f.sign(s.IntN(2) == 0) | uint64(s.exponent())<<s.f.fractionBits() | s.pattern()%s.f.minNormal()
}

// near returns ±a, give or take a few units in the last place.
func (s source) near(a uint64) uint64 {
	return s.f.sign(s.IntN(2) == 0) | (a+s.Uint64N(5)-2)%s.f.SignBit()
}

// operands returns values that are often related, so that sums cancel, and products and
// quotients fall at the ends of the normal range.
func (s source) operands() operands {
	a, b, c := s.value(), s.value(), s.value()
	edge := [...]uint64{s.f.minNormal(), s.f.inf() - 1}[s.IntN(2)]
	related := func(v uint64, _ Flags) uint64 { return s.near(v) }
	switch s.IntN(8) {
	case 0:
		b = s.near(a)
	case 1:
		b = related(s.f.div(edge, a, RNE))
	case 2:
		b = related(s.f.div(a, edge, RNE))
	case 3, 4:
		c = related(s.f.mul(a, b, RNE))
	}
	return operands{a, b, c}
}

// intType is a source or destination of the integer conversions.
type intType struct {
	bits   int
	signed bool
}

var intTypes = map[string]intType{"w": {32, true}, "wu": {32, false}, "l": {64, true}, "lu": {64, false}}

// outcome is what an operation returns.
type outcome struct {
	Bits  uint64
	Flags Flags
}

func result(bits uint64, flags Flags) outcome { return outcome{bits, flags} }

// same is like require.Equal, but fast enough for millions of cases.
func same(t *testing.T, want, got outcome, x operands, rm Rounding) {
	if got != want {
		t.Helper()
		t.Fatalf("operands %#x, mode %d: got %#x, want %#x", x, rm, got, want)
	}
}
