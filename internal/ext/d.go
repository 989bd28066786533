package ext

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/softfloat"
)

// D has double-precision floating point.
var D = &Extension{
	Name: "d", Version: "2.2", Letter: param.D,
	Implies: []string{"f"},
	Insts: []Inst{
		{Name: "fld", Match: 0x00003007, Format: typeFLoad, Width: 8, Op: isa.FLoad, Exec: loadUnsigned},
		{Name: "fsd", Match: 0x00003027, Format: typeFStore, Width: 8, Op: isa.FStore, Exec: store},

		{Name: "fmadd.d", Match: 0x02000043, Format: typeFFused, Width: 8, Op: isa.FMadd, Float: fmadd},
		{Name: "fmsub.d", Match: 0x02000047, Format: typeFFused, Width: 8, Op: isa.FMsub, Float: fmsub},
		{Name: "fnmsub.d", Match: 0x0200004b, Format: typeFFused, Width: 8, Op: isa.FNmsub, Float: fnmsub},
		{Name: "fnmadd.d", Match: 0x0200004f, Format: typeFFused, Width: 8, Op: isa.FNmadd, Float: fnmadd},
		{Name: "fadd.d", Match: 0x02000053, Format: typeFArith, Width: 8, Op: isa.FAdd, Float: fadd},
		{Name: "fsub.d", Match: 0x0a000053, Format: typeFArith, Width: 8, Op: isa.FSub, Float: fsub},
		{Name: "fmul.d", Match: 0x12000053, Format: typeFArith, Width: 8, Op: isa.FMul, Float: fmul},
		{Name: "fdiv.d", Match: 0x1a000053, Format: typeFArith, Width: 8, Op: isa.FDiv, Float: fdiv},
		{Name: "fsqrt.d", Match: 0x5a000053, Format: typeFUnary, Width: 8, Op: isa.FSqrt, Float: fsqrt},

		{Name: "fsgnj.d", Match: 0x22000053, Format: typeFExact, Width: 8, Op: isa.FSgnj, Float: fsgnj},
		{Name: "fsgnjn.d", Match: 0x22001053, Format: typeFExact, Width: 8, Op: isa.FSgnjn, Float: fsgnjn},
		{Name: "fsgnjx.d", Match: 0x22002053, Format: typeFExact, Width: 8, Op: isa.FSgnjx, Float: fsgnjx},
		{Name: "fmin.d", Match: 0x2a000053, Format: typeFExact, Width: 8, Op: isa.FMin, Float: fmin},
		{Name: "fmax.d", Match: 0x2a001053, Format: typeFExact, Width: 8, Op: isa.FMax, Float: fmax},
		{Name: "fle.d", Match: 0xa2000053, Format: typeFCompare, Width: 8, Op: isa.FLe, Float: fle},
		{Name: "flt.d", Match: 0xa2001053, Format: typeFCompare, Width: 8, Op: isa.FLt, Float: flt},
		{Name: "feq.d", Match: 0xa2002053, Format: typeFCompare, Width: 8, Op: isa.FEq, Float: feq},
		{Name: "fclass.d", Match: 0xe2001053, Format: typeFToX, Width: 8, Op: isa.FClass, Float: fclass},

		{Name: "fcvt.w.d", Match: 0xc2000053, Format: typeFToInt, Width: 8, Op: isa.FCvtToW, Float: fcvtToInteger(32, true)},
		{Name: "fcvt.wu.d", Match: 0xc2100053, Format: typeFToInt, Width: 8, Op: isa.FCvtToWU, Float: fcvtToInteger(32, false)},
		{Name: "fcvt.l.d", Match: 0xc2200053, Format: typeFToInt, XLEN: 64, Width: 8, Op: isa.FCvtToL, Float: fcvtToInteger(64, true)},
		{Name: "fcvt.lu.d", Match: 0xc2300053, Format: typeFToInt, XLEN: 64, Width: 8, Op: isa.FCvtToLU, Float: fcvtToInteger(64, false)},
		{Name: "fcvt.d.w", Match: 0xd2000053, Format: typeFFromInt, Width: 8, Op: isa.FCvtFromW, Float: fcvtFromInteger(32, true)},
		{Name: "fcvt.d.wu", Match: 0xd2100053, Format: typeFFromInt, Width: 8, Op: isa.FCvtFromWU, Float: fcvtFromInteger(32, false)},
		{Name: "fcvt.d.l", Match: 0xd2200053, Format: typeFFromInt, XLEN: 64, Width: 8, Op: isa.FCvtFromL, Float: fcvtFromInteger(64, true)},
		{Name: "fcvt.d.lu", Match: 0xd2300053, Format: typeFFromInt, XLEN: 64, Width: 8, Op: isa.FCvtFromLU, Float: fcvtFromInteger(64, false)},
		{Name: "fmv.x.d", Match: 0xe2000053, Format: typeFToX, XLEN: 64, Width: 8, Op: isa.FMvToX, Float: fmvToX},
		{Name: "fmv.d.x", Match: 0xf2000053, Format: typeFFromX, XLEN: 64, Width: 8, Op: isa.FMvFromX, Float: fmvFromX},
		{Name: "fcvt.s.d", Match: 0x40100053, Format: typeFUnary, Width: 4, Op: isa.FCvtFloat, Float: fcvtFrom(softfloat.F64)},
		{Name: "fcvt.d.s", Match: 0x42000053, Format: typeFUnary, Width: 8, Op: isa.FCvtFloat, Float: fcvtFrom(softfloat.F32)},
	},
}

func init() { register(D) }

// fcvtFrom returns the conversion from a format to that of the row's Width.
func fcvtFrom(source softfloat.Format) FloatFunc {
	return func(x FloatOperands) (uint64, softfloat.Flags) {
		return x.f.Convert(unbox(x.s.CPU, x.in.Rs1, source), source, x.rm)
	}
}
