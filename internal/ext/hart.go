package ext

// This file has what the meaning of a row can read, write and ask for.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// State is a hart's registers and parameters.
type State struct {
	*state.CPU
	Params *param.Hart
	// Retiring is true while an instruction, rather than a debugger, writes a CSR.
	Retiring bool
}

// Hart is what the meaning of an instruction acts on.
type Hart struct {
	State
	System
}

// System is the part of a hart that can trap or reach outside it. Package hart
// implements it. Addresses are virtual and wrap at XLEN bits, and sizes are in bytes.
//
// A method that returns ok has failed if that is false. It has then raised an
// exception or stopped the run, and the instruction does not retire.
type System interface {
	// Load returns its value zero-extended.
	Load(address uint64, size uint8) (v uint64, ok bool)
	Store(address uint64, size uint8, v uint64) (ok bool)
	// Modify is an atomic memory operation. It stores combine(old, operand), with
	// both sign-extended, and returns old.
	Modify(address uint64, size uint8, combine IntFunc, operand uint64) (old uint64, ok bool)
	LoadReserved(address uint64, size uint8) (v uint64, ok bool)
	StoreConditional(address uint64, size uint8, v uint64) (stored, ok bool)

	// Jump makes target the next instruction. It fails if target is misaligned.
	Jump(target uint64) (ok bool)
	// Raise ends the instruction with an exception, whose xtval is value.
	Raise(cause state.Cause, value uint64)
	// ReturnFrom performs the xRET of a mode.
	ReturnFrom(mode state.Privilege)
	// WaitForInterrupt halts the hart after this instruction.
	WaitForInterrupt()
	// FenceTranslations is sfence.vma. A register that is x0 selects all addresses
	// or all address spaces.
	FenceTranslations(address, asid isa.Reg)
	// AccessCSR performs a row whose meaning is Inst.CSR.
	AccessCSR(in *isa.Inst)
}

// Get returns a register, zero-extended from XLEN or FLEN.
func (s *State) Get(r isa.Reg) uint64 {
	if s.isNarrow(r) {
		return uint64(uint32(s.R[r]))
	}
	return s.R[r]
}

// Set writes a register, which keeps the low XLEN or FLEN bits of v.
func (s *State) Set(r isa.Reg, v uint64) {
	switch {
	case r == isa.Zero:
	case !s.isNarrow(r):
		s.R[r] = v
	case r.IsFloat():
		s.R[r] = v | state.Box
	default:
		s.R[r] = word(v)
	}
}

// isNarrow reports whether a register has 32 bits.
func (s *State) isNarrow(r isa.Reg) bool {
	if r.IsFloat() {
		return !s.Params.Extensions.Has(param.D)
	}
	return s.Params.XLEN == 32
}

// Address returns x[rs1] plus the immediate.
func (s *State) Address(in *isa.Inst) uint64 { return s.R[in.Rs1] + uint64(in.Imm) }

// XLENMask returns the bits that an x register, an address or a CSR has.
func (s *State) XLENMask() uint64 { return ^uint64(0) >> (64 - s.Params.XLEN) }

// ifBuiltWith returns bits if the hart was built with one of the letters, even if
// misa has since switched them off. Otherwise it returns 0.
func (s *State) ifBuiltWith(letters param.Extensions, bits uint64) uint64 {
	return bitsIf(s.Params.Extensions.Has(letters), bits)
}

func bitsIf(on bool, bits uint64) uint64 {
	if on {
		return bits
	}
	return 0
}

// word sign-extends the low 32 bits of v.
func word(v uint64) uint64 { return uint64(int32(v)) }

// SignExtend sign-extends the low size bytes of v.
func SignExtend(v uint64, size uint8) uint64 {
	spare := 64 - 8*size
	return uint64(int64(v<<spare) >> spare)
}
