package codec

import (
	"strconv"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// The columns of a disassembly, counted from its start.
const mnemonicColumn, operandColumn = 9, 17

// AppendText appends the encoding and the disassembly of the instruction at pc that
// starts in the low bits of raw, spelt as in riscvOVPsim's traces.
func (d *Decoder) AppendText(dst []byte, raw uint32, pc uint64) []byte {
	start := len(dst)
	for digit := isa.Size(raw) * 2; digit > 0; digit-- {
		dst = append(dst, "0123456789abcdef"[raw>>(4*digit-4)&0xf])
	}
	dst = padTo(dst, start+mnemonicColumn)

	d.aliasesOnce.Do(d.attachAliases)
	p := d.find(raw)
	in := p.decode(raw)
	if p == nil {
		return append(dst, unknownName(in.Raw)...)
	}
	// A compressed instruction is written with the name and operands of its expansion.
	row := ext.RowOf(&in)
	text := operandText{in: &in, format: row.Format, target: (pc + uint64(in.Imm)) << (64 - d.set.XLEN) >> (64 - d.set.XLEN)}
	name := row.Name
	if alias := text.aliasAmong(p.aliases); alias != nil {
		name = alias.Name
		for _, given := range alias.Given {
			text.hidden |= 1 << given.Role
		}
	}
	return text.appendAll(append(dst, name...), start+operandColumn)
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
	// riscvOVPsim numbers the specification's custom-0 to custom-3 opcodes from 1.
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

// A roleSet has bit r for role r.
type roleSet uint32

func (s roleSet) has(r ext.Role) bool { return s>>r&1 != 0 }

// operandText writes the operands of one instruction.
type operandText struct {
	in     *isa.Inst
	format ext.Format
	// hidden holds the operands that an alias leaves out.
	hidden roleSet
	target uint64
}

// aliasAmong returns the first alias that applies to the instruction, or nil.
func (t *operandText) aliasAmong(aliases []*ext.Alias) *ext.Alias {
	for _, alias := range aliases {
		applies := true
		for _, given := range alias.Given {
			applies = applies && t.valueOf(given.Role) == given.Value
		}
		if applies {
			return alias
		}
	}
	return nil
}

// valueOf returns the operand that has a role. For a fence, that is only its
// predecessor and successor sets.
func (t *operandText) valueOf(r ext.Role) int32 {
	switch r {
	case ext.RoleRd, ext.RoleRdRs1:
		return int32(t.in.Rd)
	case ext.RoleRs1, ext.RoleBase:
		return int32(t.in.Rs1)
	case ext.RoleRs2:
		return int32(t.in.Rs2)
	case ext.RoleRs3:
		return int32(t.in.Rs3)
	case ext.RoleImm, ext.RoleShamt, ext.RoleUpper, ext.RoleOffset, ext.RoleTarget:
		return t.in.Imm
	case ext.RoleCSR:
		return int32(t.in.CSR)
	case ext.RoleRM:
		return int32(t.in.RM)
	case ext.RoleFence, ext.RoleOrdering, ext.RoleReserved:
		// A decoded instruction has no field for these.
		for i := range t.format {
			if o := &t.format[i]; o.Role == r {
				return o.Extract(t.in.Raw) & 0xff
			}
		}
	}
	return 0
}

// appendAll appends the suffix of the mnemonic, and from column on the operands.
func (t *operandText) appendAll(dst []byte, column int) []byte {
	for i := range t.format {
		if t.format[i].Role == ext.RoleOrdering {
			dst = t.appendOne(dst, ext.RoleOrdering)
		}
	}
	t.hidden |= 1<<ext.RoleOrdering | 1<<ext.RoleReserved
	if t.in.RM == isa.Dynamic {
		t.hidden |= 1 << ext.RoleRM
	}

	var shown roleSet
	for i := range t.format {
		r := t.format[i].Role
		switch {
		case t.hidden.has(r):
			continue
		case shown == 0:
			dst = padTo(dst, column)
		case r != ext.RoleBase || !shown.has(ext.RoleOffset):
			dst = append(dst, ',')
		}
		dst = t.appendOne(dst, r)
		shown |= 1 << r
	}
	return dst
}

func (t *operandText) appendOne(dst []byte, r ext.Role) []byte {
	v := t.valueOf(r)
	switch r {
	case ext.RoleRd, ext.RoleRdRs1, ext.RoleRs1, ext.RoleRs2, ext.RoleRs3:
		return append(dst, isa.Reg(v).String()...)
	case ext.RoleBase:
		if t.hidden.has(ext.RoleOffset) {
			return append(dst, isa.Reg(v).String()...)
		}
		return append(append(append(dst, '('), isa.Reg(v).String()...), ')')
	case ext.RoleImm, ext.RoleOffset:
		return strconv.AppendInt(dst, int64(v), 10)
	case ext.RoleShamt:
		return strconv.AppendUint(append(dst, "0x"...), uint64(v), 16)
	case ext.RoleUpper:
		return strconv.AppendUint(append(dst, "0x"...), uint64(uint32(v)>>12), 16)
	case ext.RoleTarget:
		return strconv.AppendUint(dst, t.target, 16)
	case ext.RoleCSR:
		return append(dst, ext.CSRName(uint16(v))...)
	case ext.RoleRM:
		return append(dst, [...]string{"rte", "rtz", "rdn", "rup", "rmm", "rm?", "rm?"}[v]...)
	case ext.RoleOrdering:
		return append(dst, [...]string{"", ".rl", ".aq", ".aqrl"}[v]...)
	case ext.RoleFence:
		return appendFenceSet(append(appendFenceSet(dst, v>>4), ','), v&0xf)
	case ext.RoleReserved:
	}
	return dst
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
