package ext

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/internal/state"
)

// F has single-precision floating point. Its meanings take their format from the
// row's Width, so D shares them.
var F = &Extension{
	Name: "f", Version: "2.2", Letter: param.F,
	Implies: []string{"zicsr"},
	Insts: []Inst{
		{Name: "flw", Match: 0x00002007, Format: typeFLoad, Width: 4, Op: isa.FLoad, Exec: flw},
		{Name: "fsw", Match: 0x00002027, Format: typeFStore, Width: 4, Op: isa.FStore, Exec: store},

		{Name: "fmadd.s", Match: 0x00000043, Format: typeFFused, Width: 4, Op: isa.FMadd, Float: fmadd},
		{Name: "fmsub.s", Match: 0x00000047, Format: typeFFused, Width: 4, Op: isa.FMsub, Float: fmsub},
		{Name: "fnmsub.s", Match: 0x0000004b, Format: typeFFused, Width: 4, Op: isa.FNmsub, Float: fnmsub},
		{Name: "fnmadd.s", Match: 0x0000004f, Format: typeFFused, Width: 4, Op: isa.FNmadd, Float: fnmadd},
		{Name: "fadd.s", Match: 0x00000053, Format: typeFArith, Width: 4, Op: isa.FAdd, Float: fadd},
		{Name: "fsub.s", Match: 0x08000053, Format: typeFArith, Width: 4, Op: isa.FSub, Float: fsub},
		{Name: "fmul.s", Match: 0x10000053, Format: typeFArith, Width: 4, Op: isa.FMul, Float: fmul},
		{Name: "fdiv.s", Match: 0x18000053, Format: typeFArith, Width: 4, Op: isa.FDiv, Float: fdiv},
		{Name: "fsqrt.s", Match: 0x58000053, Format: typeFUnary, Width: 4, Op: isa.FSqrt, Float: fsqrt},

		{Name: "fsgnj.s", Match: 0x20000053, Format: typeFExact, Width: 4, Op: isa.FSgnj, Float: fsgnj},
		{Name: "fsgnjn.s", Match: 0x20001053, Format: typeFExact, Width: 4, Op: isa.FSgnjn, Float: fsgnjn},
		{Name: "fsgnjx.s", Match: 0x20002053, Format: typeFExact, Width: 4, Op: isa.FSgnjx, Float: fsgnjx},
		{Name: "fmin.s", Match: 0x28000053, Format: typeFExact, Width: 4, Op: isa.FMin, Float: fmin},
		{Name: "fmax.s", Match: 0x28001053, Format: typeFExact, Width: 4, Op: isa.FMax, Float: fmax},
		{Name: "fle.s", Match: 0xa0000053, Format: typeFCompare, Width: 4, Op: isa.FLe, Float: fle},
		{Name: "flt.s", Match: 0xa0001053, Format: typeFCompare, Width: 4, Op: isa.FLt, Float: flt},
		{Name: "feq.s", Match: 0xa0002053, Format: typeFCompare, Width: 4, Op: isa.FEq, Float: feq},
		{Name: "fclass.s", Match: 0xe0001053, Format: typeFToX, Width: 4, Op: isa.FClass, Float: fclass},

		{Name: "fcvt.w.s", Match: 0xc0000053, Format: typeFToInt, Width: 4, Op: isa.FCvtToW, Float: fcvtToInteger(32, true)},
		{Name: "fcvt.wu.s", Match: 0xc0100053, Format: typeFToInt, Width: 4, Op: isa.FCvtToWU, Float: fcvtToInteger(32, false)},
		{Name: "fcvt.l.s", Match: 0xc0200053, Format: typeFToInt, XLEN: 64, Width: 4, Op: isa.FCvtToL, Float: fcvtToInteger(64, true)},
		{Name: "fcvt.lu.s", Match: 0xc0300053, Format: typeFToInt, XLEN: 64, Width: 4, Op: isa.FCvtToLU, Float: fcvtToInteger(64, false)},
		{Name: "fcvt.s.w", Match: 0xd0000053, Format: typeFFromInt, Width: 4, Op: isa.FCvtFromW, Float: fcvtFromInteger(32, true)},
		{Name: "fcvt.s.wu", Match: 0xd0100053, Format: typeFFromInt, Width: 4, Op: isa.FCvtFromWU, Float: fcvtFromInteger(32, false)},
		{Name: "fcvt.s.l", Match: 0xd0200053, Format: typeFFromInt, XLEN: 64, Width: 4, Op: isa.FCvtFromL, Float: fcvtFromInteger(64, true)},
		{Name: "fcvt.s.lu", Match: 0xd0300053, Format: typeFFromInt, XLEN: 64, Width: 4, Op: isa.FCvtFromLU, Float: fcvtFromInteger(64, false)},
		{Name: "fmv.x.w", Match: 0xe0000053, Format: typeFToX, Width: 4, Op: isa.FMvToX, Float: fmvToX},
		{Name: "fmv.w.x", Match: 0xf0000053, Format: typeFFromX, Width: 4, Op: isa.FMvFromX, Float: fmvFromX},
	},
	CSRs: []CSR{
		fcsrView("fflags", csrFflags, fcsrFflags),
		fcsrView("frm", csrFrm, fcsrFrm),
		fcsrView("fcsr", csrFcsr, fcsrFrm|fcsrFflags),
	},
	Aliases: []Alias{
		{"fmv.x.w", "fmv.x.s", nil},
		{"fmv.w.x", "fmv.s.x", nil},
		{"csrrs", "frflags", []Given{noRs1, {RoleCSR, csrFflags}}},
		{"csrrs", "frrm", []Given{noRs1, {RoleCSR, csrFrm}}},
		{"csrrs", "frsr", []Given{noRs1, {RoleCSR, csrFcsr}}},
		{"csrrw", "fsflags", []Given{noRd, {RoleCSR, csrFflags}}},
		{"csrrw", "fsflags", []Given{{RoleCSR, csrFflags}}},
		{"csrrw", "fsrm", []Given{noRd, {RoleCSR, csrFrm}}},
		{"csrrw", "fsrm", []Given{{RoleCSR, csrFrm}}},
		{"csrrw", "fssr", []Given{noRd, {RoleCSR, csrFcsr}}},
		{"csrrw", "fssr", []Given{{RoleCSR, csrFcsr}}},
	},
}

func init() { register(F) }

var (
	frd, frs1, frs2, frs3 = float(rd), float(rs1), float(rs2), float(reg(RoleRs3, 27))
	rm                    = unsigned(RoleRM, slice{14, 12, 0})

	typeFLoad    = Format{frd, offsetI, base}
	typeFStore   = Format{frs2, offsetS, base}
	typeFFused   = Format{frd, frs1, frs2, frs3, rm}
	typeFArith   = Format{frd, frs1, frs2, rm}
	typeFUnary   = Format{frd, frs1, rm}
	typeFExact   = Format{frd, frs1, frs2}
	typeFCompare = Format{rd, frs1, frs2}
	typeFToInt   = Format{rd, frs1, rm}
	typeFFromInt = Format{frd, rs1, rm}
	typeFToX     = Format{rd, frs1}
	typeFFromX   = Format{frd, rs1}
)

func flw(h *Hart, in *isa.Inst) {
	v, ok := h.Load(h.Address(in), in.Width)
	if ok {
		h.Set(in.Rd, v|state.Box)
	}
}

func fadd(x FloatOperands) (uint64, softfloat.Flags)  { return x.f.Add(x.a(), x.b(), x.rm) }
func fsub(x FloatOperands) (uint64, softfloat.Flags)  { return x.f.Sub(x.a(), x.b(), x.rm) }
func fmul(x FloatOperands) (uint64, softfloat.Flags)  { return x.f.Mul(x.a(), x.b(), x.rm) }
func fdiv(x FloatOperands) (uint64, softfloat.Flags)  { return x.f.Div(x.a(), x.b(), x.rm) }
func fsqrt(x FloatOperands) (uint64, softfloat.Flags) { return x.f.Sqrt(x.a(), x.rm) }

func fmadd(x FloatOperands) (uint64, softfloat.Flags) {
	return x.f.MulAdd(x.a(), x.b(), x.c(), x.rm)
}

func fmsub(x FloatOperands) (uint64, softfloat.Flags) {
	return x.f.MulAdd(x.a(), x.b(), x.negate(x.c()), x.rm)
}

func fnmsub(x FloatOperands) (uint64, softfloat.Flags) {
	return x.f.MulAdd(x.negate(x.a()), x.b(), x.c(), x.rm)
}

func fnmadd(x FloatOperands) (uint64, softfloat.Flags) {
	return x.f.MulAdd(x.negate(x.a()), x.b(), x.negate(x.c()), x.rm)
}

func fsgnj(x FloatOperands) (uint64, softfloat.Flags)  { return x.withSign(x.a(), x.b()), 0 }
func fsgnjn(x FloatOperands) (uint64, softfloat.Flags) { return x.withSign(x.a(), ^x.b()), 0 }
func fsgnjx(x FloatOperands) (uint64, softfloat.Flags) { return x.withSign(x.a(), x.a()^x.b()), 0 }

// Version 2.3 of the user specification changed how fmin and fmax treat NaNs and zeros.

func fmin(x FloatOperands) (uint64, softfloat.Flags) {
	if x.s.Params.User23 {
		return x.f.Min(x.a(), x.b())
	}
	return x.f.Min22(x.a(), x.b())
}

func fmax(x FloatOperands) (uint64, softfloat.Flags) {
	if x.s.Params.User23 {
		return x.f.Max(x.a(), x.b())
	}
	return x.f.Max22(x.a(), x.b())
}

func feq(x FloatOperands) (uint64, softfloat.Flags)    { return x.f.Eq(x.a(), x.b()) }
func flt(x FloatOperands) (uint64, softfloat.Flags)    { return x.f.Lt(x.a(), x.b()) }
func fle(x FloatOperands) (uint64, softfloat.Flags)    { return x.f.Le(x.a(), x.b()) }
func fclass(x FloatOperands) (uint64, softfloat.Flags) { return x.f.Class(x.a()), 0 }

func fcvtToInteger(bits int, signed bool) FloatFunc {
	return func(x FloatOperands) (uint64, softfloat.Flags) { return x.f.ToInt(x.a(), bits, signed, x.rm) }
}

func fcvtFromInteger(bits int, signed bool) FloatFunc {
	return func(x FloatOperands) (uint64, softfloat.Flags) { return x.f.FromInt(x.rawA(), bits, signed, x.rm) }
}

func fmvToX(x FloatOperands) (uint64, softfloat.Flags)   { return SignExtend(x.rawA(), x.in.Width), 0 }
func fmvFromX(x FloatOperands) (uint64, softfloat.Flags) { return x.rawA(), 0 }

// These are the numbers of the floating-point CSRs, and the fields of fcsr.
const (
	csrFflags, csrFrm, csrFcsr = 0x001, 0x002, 0x003

	fcsrFflags = 0x1f << 0
	fcsrFrm    = 7 << 5
)

// fcsrView returns a register that shows some fields of fcsr in its low bits.
func fcsrView(name string, number uint16, fields uint64) CSR {
	fcsr := func(s *State) (v uint64) {
		state.SetField(&v, fcsrFrm, uint64(s.Frm))
		state.SetField(&v, fcsrFflags, uint64(s.Fflags))
		return v
	}
	return CSR{
		Name: name, Number: number,
		AlsoWith: param.D, // Overrides can give a hart D without F.
		Check: func(s *State) isa.Remark {
			if s.Mstatus&state.FS == state.FSOff {
				return isa.FloatOff
			}
			return isa.NoRemark
		},
		Read: func(s *State) uint64 { return state.Field(fcsr(s), fields) },
		Write: func(s *State, v uint64) {
			whole := fcsr(s)
			state.SetField(&whole, fields, v)
			s.Frm = uint8(state.Field(whole, fcsrFrm))
			s.Fflags = uint8(state.Field(whole, fcsrFflags))
			if s.Mstatus&state.FS != state.FSOff {
				s.Mstatus |= state.FSDirty
			}
		},
	}
}
