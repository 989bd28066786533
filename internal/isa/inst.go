// Package isa holds the decoded form of an instruction, which the decoder, the
// hart and both tiers of the translator share.
package isa

import "github.com/rvsim-project/rvsim/internal/param"

// Reg numbers the registers: x0 to x31, then f0 to f31.
type Reg uint8

// Registers with a fixed role.
const (
	Zero Reg = 0
	RA   Reg = 1
	SP   Reg = 2
	GP   Reg = 3
	T0   Reg = 5
	FP   Reg = 8
	A0   Reg = 10
	F0   Reg = 32

	NumRegs = 64
)

// IsFloat reports whether r is an f register.
func (r Reg) IsFloat() bool { return r >= F0 }

// Dynamic is the rounding-mode field that defers to frm.
const Dynamic = 7

// Row numbers the rows of package ext, which hold the meanings of instructions.
type Row uint16

// Inst is a decoded instruction. A compressed one looks like its expansion.
//
// Operands that an instruction lacks are x0 or 0. So add and addi, for example,
// can share an Op, whose second operand is always x[Rs2] + Imm.
type Inst struct {
	Imm int32
	Raw uint32
	// Needs holds the letters that must all be set in misa.
	Needs param.Extensions
	CSR   uint16
	Row   Row
	Op    Op
	// Width is the size in bytes of the arithmetic, the memory access or the
	// floating-point format. RV32's add and RV64's addw have the same Op and Width.
	Width             uint8
	Rd, Rs1, Rs2, Rs3 Reg
	RM                uint8
}

// Size returns the length in bytes of the instruction that starts with raw.
func Size(raw uint32) uint64 {
	if raw&3 == 3 {
		return 4
	}
	return 2
}

// Size returns the instruction's length in bytes.
func (in *Inst) Size() uint64 { return Size(in.Raw) }

// WritesCSR reports whether a CSR instruction writes its register.
func (in *Inst) WritesCSR() bool { return in.Op == Csrrw || in.Rs1 != Zero || in.Imm != 0 }

// ReadsCSR reports whether a CSR instruction reads its register.
func (in *Inst) ReadsCSR() bool { return in.Op != Csrrw || in.Rd != Zero }
