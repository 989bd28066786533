package ext

// This file gives a floating-point meaning its operands, and stores its result.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/internal/state"
)

// FloatOperands is what a floating-point meaning reads. Its methods fetch the
// registers, so that a meaning pays only for those that it uses. It has only four
// fields, because Go keeps no larger struct in registers.
type FloatOperands struct {
	s  *State
	in *isa.Inst
	// f is the format of the row's Width. The rounding mode, rm, is never dynamic.
	f  softfloat.Format
	rm softfloat.Rounding
}

// Float performs a legal instruction whose meaning is Inst.Float. It leaves
// mstatus.FS and the PC to the caller.
func (s *State) Float(in *isa.Inst) {
	format := softfloat.F64
	if in.Width == 4 {
		format = softfloat.F32
	}
	v, flags := RowOf(in).Float(FloatOperands{s, in, format, s.Rounding(in)})
	if in.Width == 4 && in.Rd.IsFloat() {
		v |= state.Box
	}
	if in.Rd != isa.Zero {
		s.R[in.Rd] = v
	}
	s.Fflags |= uint8(flags)
}

// Rounding returns the rounding mode that an instruction uses, which may be reserved.
func (s *State) Rounding(in *isa.Inst) softfloat.Rounding {
	if in.RM == isa.Dynamic {
		return softfloat.Rounding(s.Frm)
	}
	return softfloat.Rounding(in.RM)
}

// a, b and c return f[rs1], f[rs2] and f[rs3] in the instruction's format.
func (x FloatOperands) a() uint64 { return unbox(x.s.CPU, x.in.Rs1, x.f) }
func (x FloatOperands) b() uint64 { return unbox(x.s.CPU, x.in.Rs2, x.f) }
func (x FloatOperands) c() uint64 { return unbox(x.s.CPU, x.in.Rs3, x.f) }

// rawA returns all the bits of rs1, which may be an x register.
func (x FloatOperands) rawA() uint64 { return x.s.R[x.in.Rs1] }

// canonicalSingle is the canonical NaN of single precision.
var canonicalSingle = softfloat.F32.NaN()

// unbox reads an f register. A single that is not NaN-boxed counts as the
// canonical NaN, but only while there are doubles to tell it from.
func unbox(cpu *state.CPU, r isa.Reg, f softfloat.Format) uint64 {
	v := cpu.R[r]
	switch {
	case f == softfloat.F64:
		return v
	case v >= state.Box || cpu.Misa&param.D == 0:
		return v &^ state.Box
	}
	return canonicalSingle
}

func (x FloatOperands) negate(v uint64) uint64 { return v ^ x.f.SignBit() }

// withSign returns the magnitude of v with the sign of another value.
func (x FloatOperands) withSign(v, other uint64) uint64 {
	sign := x.f.SignBit()
	return v&^sign | other&sign
}
