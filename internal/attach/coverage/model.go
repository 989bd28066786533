package coverage

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
)

// The register fields of an instruction.
const (
	rd = iota
	rs1
	rs2
	rs3
	numFields
)

var fieldNames = [numFields]string{"rd", "rs1", "rs2", "rs3"}

func fields(in *isa.Inst) [numFields]isa.Reg {
	return [...]isa.Reg{in.Rd, in.Rs1, in.Rs2, in.Rs3}
}

// A set holds numbers below 64.
type set uint64

func (s set) has(n int) bool { return s>>n&1 != 0 }

// A form is what one mnemonic can be given on one processor.
type form struct {
	name      string
	inst      isa.Inst // one instance
	registers [numFields]set
	formats   [numFields]format // no bits: the value is of no interest
	results   set               // of signs
	immediate set               // of signs
	rounding  set
}

// fieldStarts are the bits at which an operand, or its sign, can lie within five bits.
var fieldStarts = [...]int{2, 7, 8, 12, 15, 20, 27}

// newForm asks the decoder what it accepts in each field of one of
// decode.Encodings, so that there is no second table of instructions.
func newForm(raw uint32, p processor) *form {
	f := &form{name: decode.Mnemonic(raw, p.xlen), inst: decode.Decode(raw, p.xlen)}
	for _, start := range fieldStarts {
		for v := range uint32(32) {
			if other := raw&^(31<<start) | v<<start; decode.Mnemonic(other, p.xlen) == f.name {
				in := decode.Decode(other, p.xlen)
				for i, r := range fields(&in) {
					f.registers[i] |= 1 << r
				}
				f.immediate |= 1 << signOf(in.Imm)
				f.rounding |= 1 << in.RM
			}
		}
	}
	for i, registers := range f.registers {
		if bits.OnesCount64(uint64(registers)) == 1 { // absent or implied
			f.registers[i] = 0
			continue
		}
		if p.misa.Has(param.E) {
			f.registers[i] &^= 0xffff0000
		}
		f.formats[i] = f.formatOf(i, p)
	}
	if op := f.inst.Op; f.immediate == 1<<zero || op.IsControl() && op != isa.Jalr {
		f.immediate &^= 1 << zero // there is none, or it would loop for ever
	}
	if f.rounding == 1 {
		f.rounding = 0
	}
	if f.formats[rd].bits != 0 {
		f.results = resultSigns(f.inst.Op)
	}
	return f
}

// formatOf leaves out addresses, whose sign is the linker's choice.
func (f *form) formatOf(field int, p processor) format {
	op, width := f.inst.Op, 8*int(f.inst.Width)
	switch isAddress := op.IsAccess() || op.IsAtomic() || op == isa.Jalr; {
	case field == rs1 && isAddress, op == isa.SfenceVma, field == rd && resultSigns(op) == 0:
		return format{}
	case f.registers[field]>>isa.F0 != 0:
		if op == isa.FCvtFloat && field == rs1 {
			width = 32 + 64 - width
		}
		movesBits := op == isa.FStore || op == isa.FMvToX
		return format{bits: width, float: true, boxed: width == 32 && p.misa.Has(param.D) && !movesBits}
	case field == rd:
		width = p.xlen
	case op >= isa.FCvtFromW && op <= isa.FCvtFromLU:
		width, _ = op.IntegerFormat()
	}
	return format{bits: width}
}

func resultSigns(op isa.Op) set {
	switch op {
	case isa.Lui, isa.Auipc, isa.Jal, isa.Jalr, isa.FClass, isa.Csrrw, isa.Csrrs, isa.Csrrc:
		return 0
	case isa.Loadu, isa.Slt, isa.Sltu, isa.Sc, isa.FEq, isa.FLt, isa.FLe, isa.FSqrt, isa.FCvtFromWU, isa.FCvtFromLU:
		return 1<<zero | 1<<positive
	}
	return 1<<negative | 1<<zero | 1<<positive
}
