package alu

import "github.com/rvsim-project/rvsim/internal/isa"

// Func is the meaning of a two-operand instruction.
type Func func(a, b uint64) uint64

// meanings holds each operation at a width of 4 bytes, then 8.
var meanings = [isa.NumOps][2]Func{
	isa.Add: {Addw, Add}, isa.Sub: {Subw, Sub},
	isa.Sll: {Sllw, Sll}, isa.Srl: {Srlw, Srl}, isa.Sra: {Sraw, Sra},
	isa.Slt: {Slt, Slt}, isa.Sltu: {Sltu, Sltu},
	isa.Xor: {Xor, Xor}, isa.Or: {Or, Or}, isa.And: {And, And},
	isa.Mul: {Mulw, Mul}, isa.Mulh: {Mulhw, Mulh}, isa.Mulhsu: {Mulhsuw, Mulhsu}, isa.Mulhu: {Mulhuw, Mulhu},
	isa.Div: {Divw, Div}, isa.Divu: {Divuw, Divu}, isa.Rem: {Remw, Rem}, isa.Remu: {Remuw, Remu},
}

// Of returns the meaning of an operation at a width of 4 or 8, or nil if it is not here.
func Of(op isa.Op, width uint8) Func { return meanings[op][width/8] }
