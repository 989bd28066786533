package hart

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/internal/state"
)

// roundTiesAway is the last valid rounding mode, and the one that hosts lack.
const roundTiesAway = uint8(softfloat.RMM)

// executeFloat runs a floating-point instruction whatever FS and frm hold.
func (h *Hart) executeFloat(in *isa.Inst) Outcome {
	c := h.cpu
	if c.Mstatus&state.FS == 0 {
		return h.illegal(in, isa.FloatOff)
	}
	if h.rounding(in) > softfloat.RMM {
		return h.illegal(in, isa.BadRounding)
	}
	flags := c.Fflags
	if !in.Op.IsAccess() {
		h.Float(in)
	} else if outcome := h.access(in); outcome != Retired {
		return outcome
	}
	if c.Mstatus&state.FS != state.FS && (in.Rd.IsFloat() || c.Fflags != flags) {
		c.Mstatus |= state.FS
		h.reselect()
	}
	return Retired
}

func (h *Hart) rounding(in *isa.Inst) softfloat.Rounding {
	if in.RM == isa.Dynamic {
		return softfloat.Rounding(h.cpu.Frm)
	}
	return softfloat.Rounding(in.RM)
}

// Float performs a legal floating-point instruction other than a load or store.
// It leaves FS and the PC to the caller.
func (h *Hart) Float(in *isa.Inst) {
	f := softfloat.F64
	if in.Width == 4 {
		f = softfloat.F32
	}
	v, flags := h.compute(in, f)
	if f == softfloat.F32 && in.Rd.IsFloat() {
		v |= state.Box
	}
	if in.Rd != isa.Zero {
		h.cpu.R[in.Rd] = v
	}
	h.cpu.Fflags |= uint8(flags)
}

// unbox reads an operand. A single that is not boxed is the canonical NaN.
func (h *Hart) unbox(r isa.Reg, f softfloat.Format) uint64 {
	v := h.cpu.R[r]
	switch {
	case f == softfloat.F64:
		return v
	case v >= state.Box || !h.cpu.Misa.Has(param.D):
		return v &^ state.Box
	}
	return f.NaN()
}

func (h *Hart) compute(in *isa.Inst, f softfloat.Format) (uint64, softfloat.Flags) {
	a, b, sign, rm := h.unbox(in.Rs1, f), h.unbox(in.Rs2, f), f.SignBit(), h.rounding(in)
	switch in.Op {
	case isa.FAdd:
		return f.Add(a, b, rm)
	case isa.FSub:
		return f.Sub(a, b, rm)
	case isa.FMul:
		return f.Mul(a, b, rm)
	case isa.FDiv:
		return f.Div(a, b, rm)
	case isa.FSqrt:
		return f.Sqrt(a, rm)
	case isa.FMadd:
		return f.MulAdd(a, b, h.unbox(in.Rs3, f), rm)
	case isa.FMsub:
		return f.MulAdd(a, b, h.unbox(in.Rs3, f)^sign, rm)
	case isa.FNmsub:
		return f.MulAdd(a^sign, b, h.unbox(in.Rs3, f), rm)
	case isa.FNmadd:
		return f.MulAdd(a^sign, b, h.unbox(in.Rs3, f)^sign, rm)
	case isa.FSgnj:
		return a&^sign | b&sign, 0
	case isa.FSgnjn:
		return a&^sign | ^b&sign, 0
	case isa.FSgnjx:
		return a ^ b&sign, 0
	case isa.FMin:
		if h.params.User23 {
			return f.Min(a, b)
		}
		return f.Min22(a, b)
	case isa.FMax:
		if h.params.User23 {
			return f.Max(a, b)
		}
		return f.Max22(a, b)
	case isa.FEq:
		return f.Eq(a, b)
	case isa.FLt:
		return f.Lt(a, b)
	case isa.FLe:
		return f.Le(a, b)
	case isa.FClass:
		return f.Class(a), 0
	case isa.FCvtFloat:
		from := softfloat.F32 + softfloat.F64 - f
		return f.Convert(h.unbox(in.Rs1, from), from, rm)
	case isa.FCvtToW, isa.FCvtToWU, isa.FCvtToL, isa.FCvtToLU:
		bits, signed := in.Op.IntegerFormat()
		return f.ToInt(a, bits, signed, rm)
	case isa.FCvtFromW, isa.FCvtFromWU, isa.FCvtFromL, isa.FCvtFromLU:
		bits, signed := in.Op.IntegerFormat()
		return f.FromInt(h.cpu.R[in.Rs1], bits, signed, rm)
	case isa.FMvToX:
		return signExtend(h.cpu.R[in.Rs1], in.Width), 0
	}
	return h.cpu.R[in.Rs1], 0 // FMvFromX
}
