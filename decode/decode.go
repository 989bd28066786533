// Package decode decodes, encodes and disassembles RISC-V instructions. It works
// from the rows that each extension declares under internal/ext.
//
// Its functions know every extension that rvsim implements. Their xlen is 32 or 64.
package decode

import (
	"sync"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
	"github.com/rvsim-project/rvsim/internal/isa"
)

var (
	max32 = sync.OnceValue(func() *codec.Decoder { return codec.For(ext.Max(32)) })
	max64 = sync.OnceValue(func() *codec.Decoder { return codec.For(ext.Max(64)) })
)

// forMax returns the decoder that knows every extension.
func forMax(xlen int) *codec.Decoder {
	if xlen == 32 {
		return max32()
	}
	return max64()
}

// Decode decodes the instruction that starts in the low bits of raw.
func Decode(raw uint32, xlen int) isa.Inst { return forMax(xlen).Decode(raw) }

// Mnemonic returns the specification's name for raw, such as "c.addi", or ""
// if it is no instruction.
func Mnemonic(raw uint32, xlen int) string { return forMax(xlen).Mnemonic(raw) }

// AppendText appends the encoding and the disassembly of the instruction at pc
// that starts in the low bits of raw, spelt as in riscvOVPsim's traces:
//
//	02a00593 addi    a1,zero,42
//	15fd     addi    a1,a1,-1
func AppendText(dst []byte, raw uint32, pc uint64, xlen int) []byte {
	return forMax(xlen).AppendText(dst, raw, pc)
}

// Encodings returns one valid encoding of every instruction.
func Encodings(xlen int) []uint32 { return forMax(xlen).Encodings() }

// Encode assembles one instruction. Its operands come in assembly order, as in
// ("lw", rd, offset, base), and leave out implied registers. The f registers
// are 32 to 63, targets are relative, and lui's and auipc's value is already
// shifted. A rounding mode, or an atomic's aq and rl bits, come last.
func Encode(mnemonic string, xlen int, values ...int32) (uint32, error) {
	return forMax(xlen).Encode(mnemonic, values...)
}
