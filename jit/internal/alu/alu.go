// Package alu says what each integer instruction means. Closures inline these
// functions, and the native compiler folds constants with them.
//
// RV32 registers are kept sign-extended, so RV32's instructions are RV64's W forms.
package alu

import "math/bits"

func word(v uint64) uint64 { return uint64(int32(v)) }

func flag(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}

//revive:disable:exported Each is the instruction of that name.

func Add(a, b uint64) uint64  { return a + b }
func Sub(a, b uint64) uint64  { return a - b }
func Sll(a, b uint64) uint64  { return a << (b & 63) }
func Srl(a, b uint64) uint64  { return a >> (b & 63) }
func Sra(a, b uint64) uint64  { return uint64(int64(a) >> (b & 63)) }
func Slt(a, b uint64) uint64  { return flag(int64(a) < int64(b)) }
func Sltu(a, b uint64) uint64 { return flag(a < b) }
func Xor(a, b uint64) uint64  { return a ^ b }
func Or(a, b uint64) uint64   { return a | b }
func And(a, b uint64) uint64  { return a & b }
func Mul(a, b uint64) uint64  { return a * b }

func Addw(a, b uint64) uint64 { return word(a + b) }
func Subw(a, b uint64) uint64 { return word(a - b) }
func Sllw(a, b uint64) uint64 { return word(a << (b & 31)) }
func Srlw(a, b uint64) uint64 { return word(uint64(uint32(a) >> (b & 31))) }
func Sraw(a, b uint64) uint64 { return uint64(int32(a) >> (b & 31)) }
func Mulw(a, b uint64) uint64 { return word(a * b) }

func Mulhu(a, b uint64) uint64 {
	high, _ := bits.Mul64(a, b)
	return high
}

// A negative factor is 2^64 less than its unsigned reading.

func Mulhsu(a, b uint64) uint64 { return Mulhu(a, b) - a>>63*b }
func Mulh(a, b uint64) uint64   { return Mulhsu(a, b) - b>>63*a }

// RV32's high multiplications, which have no W form on RV64.

func Mulhw(a, b uint64) uint64   { return word(a * b >> 32) }
func Mulhsuw(a, b uint64) uint64 { return word(a * uint64(uint32(b)) >> 32) }
func Mulhuw(a, b uint64) uint64  { return word(uint64(uint32(a)) * uint64(uint32(b)) >> 32) }

// Go and RISC-V agree on the most negative number divided by -1.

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
