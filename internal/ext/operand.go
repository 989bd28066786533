package decode

import "github.com/rvsim-project/rvsim/internal/isa"

// A role says where an operand goes in isa.Inst and how it is written.
type role uint8

const (
	roleRd role = iota
	roleRs1
	roleRs2
	roleRs3
	roleRdRs1  // the two-address compressed forms
	roleBase   // rs1 as an address
	roleImm    // a plain number
	roleShamt  // a shift amount
	roleUpper  // lui's and auipc's field, already shifted
	roleOffset // added to roleBase
	roleTarget // relative to the PC
	roleCSR
	roleRM
	roleOrdering // aq and rl, which one hart may ignore
	roleFence    // likewise pred, succ and the fences' reserved fields
)

// A slice moves bits hi..lo of an instruction to bit `to` upward of a value.
type slice struct{ hi, lo, to uint8 }

func (s slice) ones() uint32 { return 1<<(s.hi-s.lo+1) - 1 }

// An operand is a value scattered over an instruction. When it is signed, its
// first slice holds the sign.
type operand struct {
	role    role
	slices  []slice
	plus    int32 // the first register of its range, or an implied register
	signed  bool
	nonzero bool // zero belongs to another encoding, or is reserved
}

type operands []operand

func (o *operand) extract(raw uint32) int32 {
	var v uint32
	for _, s := range o.slices {
		v |= raw >> s.lo & s.ones() << s.to
	}
	if o.signed {
		top := o.slices[0]
		spare := 31 - (top.to + top.hi - top.lo)
		return int32(v<<spare) >> spare
	}
	return int32(v) + o.plus
}

// insert is the inverse of extract. Bits that do not fit are dropped.
func (o *operand) insert(v int32) (raw uint32) {
	for _, s := range o.slices {
		raw |= uint32(v-o.plus) >> s.to & s.ones() << s.lo
	}
	return raw
}

func (o *operand) assign(in *isa.Inst, v int32) {
	switch o.role {
	case roleRd:
		in.Rd = isa.Reg(v)
	case roleRs1, roleBase:
		in.Rs1 = isa.Reg(v)
	case roleRs2:
		in.Rs2 = isa.Reg(v)
	case roleRs3:
		in.Rs3 = isa.Reg(v)
	case roleRdRs1:
		in.Rd, in.Rs1 = isa.Reg(v), isa.Reg(v)
	case roleImm, roleShamt, roleUpper, roleOffset, roleTarget:
		in.Imm = v
	case roleCSR:
		in.CSR = uint16(v)
	case roleRM:
		in.RM = uint8(v)
	case roleOrdering, roleFence:
	}
}

func unsigned(r role, slices ...slice) operand { return operand{role: r, slices: slices} }
func signed(r role, slices ...slice) operand   { return operand{role: r, slices: slices, signed: true} }
func reg(r role, lo uint8) operand             { return unsigned(r, slice{lo + 4, lo, 0}) }
func implied(r role, x isa.Reg) operand        { return operand{role: r, plus: int32(x)} }

// prime is a three-bit register field, which reaches registers 8 to 15.
func prime(r role, lo uint8) operand {
	return operand{role: r, slices: []slice{{lo + 2, lo, 0}}, plus: 8}
}

func float(o operand) operand   { o.plus += int32(isa.F0); return o }
func nonzero(o operand) operand { o.nonzero = true; return o }
