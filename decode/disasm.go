package decode

import (
	"strconv"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// The columns of a disassembly, counted from its start.
const mnemonicColumn, operandColumn = 9, 17

// AppendText appends the encoding and the disassembly of the instruction at pc
// that starts in the low bits of raw, spelt as in riscvOVPsim's traces:
//
//	02a00593 addi    a1,zero,42
//	15fd     addi    a1,a1,-1
func AppendText(dst []byte, raw uint32, pc uint64, xlen int) []byte {
	in := Decode(raw, xlen)
	start := len(dst)
	for digit := in.Size() * 2; digit > 0; digit-- {
		dst = append(dst, "0123456789abcdef"[raw>>(4*digit-4)&0xf])
	}
	dst = padTo(dst, start+mnemonicColumn)

	r := indexFor(xlen).find(in.Raw)
	if r == nil {
		return append(dst, unknownName(in.Raw)...)
	}
	name, hidden, aliased := spell(r.name, &in)
	if r.expansion != nil {
		r = r.expansion
	}
	if !aliased {
		name = r.name
	}
	dst = append(dst, name...)
	if in.Op.IsAtomic() {
		dst = append(dst, [...]string{"", ".rl", ".aq", ".aqrl"}[ordering.extract(raw)]...)
	}
	hidden |= unwritten(r, &in)
	text := operandText{in: &in, hidden: hidden, target: (pc + uint64(in.Imm)) << (64 - xlen) >> (64 - xlen)}
	return text.appendAll(dst, r.operands, start+operandColumn)
}

// padTo appends at least one space, and enough to reach column.
func padTo(dst []byte, column int) []byte {
	dst = append(dst, ' ')
	for len(dst) < column {
		dst = append(dst, ' ')
	}
	return dst
}

// unknownName names an encoding that is no instruction.
func unknownName(raw uint32) string {
	switch {
	case raw == 0:
		return "illegal"
	case isa.Size(raw) == 2:
		return "res"
	}
	switch raw & 0x7f {
	case 0x0b:
		return "custom1"
	case 0x2b:
		return "custom2"
	case 0x5b:
		return "custom3"
	case 0x7b:
		return "custom4"
	}
	return "undef"
}

// unwritten returns the operands that assembly language never shows.
func unwritten(r *row, in *isa.Inst) roleSet {
	hidden := roleSet(1 << roleOrdering)
	if in.RM == isa.Dynamic {
		hidden |= 1 << roleRM
	}
	if r.name == "fence.i" {
		hidden |= 1 << roleFence
	}
	return hidden
}

// valueOf returns the operand of in that has role r. A fence's is its
// predecessor and successor sets.
func valueOf(r role, in *isa.Inst) int32 {
	switch r {
	case roleRd:
		return int32(in.Rd)
	case roleRs1, roleBase:
		return int32(in.Rs1)
	case roleRs2:
		return int32(in.Rs2)
	case roleRs3:
		return int32(in.Rs3)
	case roleCSR:
		return int32(in.CSR)
	case roleRM:
		return int32(in.RM)
	case roleFence:
		return typeFence[0].extract(in.Raw) & 0xff
	default:
		return in.Imm
	}
}

// operandText writes the operands of one instruction.
type operandText struct {
	in     *isa.Inst
	hidden roleSet
	target uint64
}

func (t *operandText) appendAll(dst []byte, all operands, column int) []byte {
	var shown roleSet
	for i := range all {
		r := all[i].role
		switch {
		case t.hidden.has(r):
			continue
		case shown == 0:
			dst = padTo(dst, column)
		case r != roleBase || !shown.has(roleOffset):
			dst = append(dst, ',')
		}
		dst = t.appendOne(dst, r)
		shown |= 1 << r
	}
	return dst
}

func (t *operandText) appendOne(dst []byte, r role) []byte {
	v := valueOf(r, t.in)
	switch r {
	case roleImm, roleOffset:
		return strconv.AppendInt(dst, int64(v), 10)
	case roleShamt:
		return strconv.AppendUint(append(dst, "0x"...), uint64(v), 16)
	case roleUpper:
		return strconv.AppendUint(append(dst, "0x"...), uint64(uint32(v)>>12), 16)
	case roleTarget:
		return strconv.AppendUint(dst, t.target, 16)
	case roleCSR:
		return append(dst, isa.CSRName(uint16(v))...)
	case roleRM:
		return append(dst, [...]string{"rte", "rtz", "rdn", "rup", "rmm", "rm?", "rm?"}[v]...)
	case roleFence:
		return appendFenceSet(append(appendFenceSet(dst, v>>4), ','), v&0xf)
	}
	if r == roleBase && !t.hidden.has(roleOffset) {
		return append(append(append(dst, '('), isa.Reg(v).String()...), ')')
	}
	return append(dst, isa.Reg(v).String()...)
}

func appendFenceSet(dst []byte, set int32) []byte {
	if set == 0 {
		return append(dst, "unknown"...)
	}
	for i, letter := range []byte("iorw") {
		if set&(8>>i) != 0 {
			dst = append(dst, letter)
		}
	}
	return dst
}
