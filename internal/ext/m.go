package ext

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
)

// M has integer multiplication and division.
var M = &Extension{
	Name: "m", Version: "2.0", Letter: param.M,
	Parts: []Part{{Name: "zmmul"}},
	Insts: []Inst{
		{Name: "mul", Match: 0x02000033, Format: typeR, Op: isa.Mul, Int: Mul, Int32: Mulw},
		{Name: "mulh", Match: 0x02001033, Format: typeR, Op: isa.Mulh, Int: Mulh, Int32: Mulhw},
		{Name: "mulhsu", Match: 0x02002033, Format: typeR, Op: isa.Mulhsu, Int: Mulhsu, Int32: Mulhsuw},
		{Name: "mulhu", Match: 0x02003033, Format: typeR, Op: isa.Mulhu, Int: Mulhu, Int32: Mulhuw},
		{Name: "div", Match: 0x02004033, Format: typeR, Op: isa.Div, Int: Div, Int32: Divw},
		{Name: "divu", Match: 0x02005033, Format: typeR, Op: isa.Divu, Int: Divu, Int32: Divuw},
		{Name: "rem", Match: 0x02006033, Format: typeR, Op: isa.Rem, Int: Rem, Int32: Remw},
		{Name: "remu", Match: 0x02007033, Format: typeR, Op: isa.Remu, Int: Remu, Int32: Remuw},

		{Name: "mulw", Match: 0x0200003b, Format: typeR, XLEN: 64, Width: 4, Op: isa.Mul, Int: Mulw},
		{Name: "divw", Match: 0x0200403b, Format: typeR, XLEN: 64, Width: 4, Op: isa.Div, Int: Divw},
		{Name: "divuw", Match: 0x0200503b, Format: typeR, XLEN: 64, Width: 4, Op: isa.Divu, Int: Divuw},
		{Name: "remw", Match: 0x0200603b, Format: typeR, XLEN: 64, Width: 4, Op: isa.Rem, Int: Remw},
		{Name: "remuw", Match: 0x0200703b, Format: typeR, XLEN: 64, Width: 4, Op: isa.Remu, Int: Remuw},
	},
}

func init() { register(M) }

//revive:disable:exported Each is the instruction of that name.

func Mul(a, b uint64) uint64  { return a * b }
func Mulw(a, b uint64) uint64 { return word(a * b) }

func Mulhu(a, b uint64) uint64 {
	high, _ := bits.Mul64(a, b)
	return high
}

// A negative factor is 2^64 less than the same bits read as unsigned, so its high
// product is less by the other factor.

func Mulhsu(a, b uint64) uint64 { return Mulhu(a, b) - a>>63*b }
func Mulh(a, b uint64) uint64   { return Mulhsu(a, b) - b>>63*a }

// These are RV32's high multiplications. RV64 has no W form of them.

func Mulhw(a, b uint64) uint64   { return word(a * b >> 32) }
func Mulhsuw(a, b uint64) uint64 { return word(a * uint64(uint32(b)) >> 32) }
func Mulhuw(a, b uint64) uint64  { return word(uint64(uint32(a)) * uint64(uint32(b)) >> 32) }

// Only division by zero needs a test. Go and RISC-V give the same results for the
// most negative number divided by -1.

func Div(a, b uint64) uint64 {
	if b == 0 {
		return ^uint64(0)
	}
	return uint64(int64(a) / int64(b))
}

func Divu(a, b uint64) uint64 {
	if b == 0 {
		return ^uint64(0)
	}
	return a / b
}

func Rem(a, b uint64) uint64 {
	if b == 0 {
		return a
	}
	return uint64(int64(a) % int64(b))
}

func Remu(a, b uint64) uint64 {
	if b == 0 {
		return a
	}
	return a % b
}

func Divw(a, b uint64) uint64  { return word(Div(word(a), word(b))) }
func Remw(a, b uint64) uint64  { return word(Rem(word(a), word(b))) }
func Divuw(a, b uint64) uint64 { return word(Divu(uint64(uint32(a)), uint64(uint32(b)))) }
func Remuw(a, b uint64) uint64 { return word(Remu(uint64(uint32(a)), uint64(uint32(b)))) }
