package ext

import "github.com/rvsim-project/rvsim/internal/isa"

// Role says where an operand goes in isa.Inst, and how it is written.
type Role uint8

// The roles.
const (
	RoleRd Role = iota
	RoleRs1
	RoleRs2
	RoleRs3
	// RoleRdRs1 is the register that a compressed instruction both reads and writes.
	RoleRdRs1
	// RoleBase is rs1 when it holds an address. RoleOffset is added to it.
	RoleBase
	RoleOffset
	// RoleImm is a plain number, and RoleShamt a shift amount.
	RoleImm
	RoleShamt
	// RoleUpper is the immediate of lui and auipc, already shifted.
	RoleUpper
	// RoleTarget is an address relative to the PC.
	RoleTarget
	RoleCSR
	// RoleRM is a rounding mode.
	RoleRM
	// RoleOrdering is aq and rl, and RoleFence is pred, succ and the other fields
	// of a fence. Both are only disassembled, as one hart sees its accesses in order.
	RoleOrdering
	RoleFence
	// RoleReserved is bits that may have any value, and are not disassembled.
	RoleReserved
)

// A slice moves bits hi to lo of an instruction into a value, from its bit `to` upward.
type slice struct{ hi, lo, to uint8 }

func (s slice) ones() uint32 { return 1<<(s.hi-s.lo+1) - 1 }

// Operand is a value whose bits are scattered over an instruction.
type Operand struct {
	Role Role
	// Nonzero is true if the value zero is reserved, or belongs to another instruction.
	Nonzero bool
	// If signed is true, the first slice holds the sign.
	signed bool
	// first is the value of a field of zeros, such as the number of the first register.
	first  int32
	slices []slice
}

// Format lists an instruction's operands in the order of assembly language.
type Format []Operand

// Extract returns the operand's value in an instruction. The f registers are 32 to 63.
func (o *Operand) Extract(raw uint32) int32 {
	var v uint32
	for _, s := range o.slices {
		v |= raw >> s.lo & s.ones() << s.to
	}
	if o.signed {
		top := o.slices[0]
		spare := 31 - (top.to + top.hi - top.lo)
		return int32(v<<spare) >> spare
	}
	return int32(v) + o.first
}

// Insert is the inverse of Extract. Bits that do not fit are dropped.
func (o *Operand) Insert(v int32) (raw uint32) {
	for _, s := range o.slices {
		raw |= uint32(v-o.first) >> s.to & s.ones() << s.lo
	}
	return raw
}

// Mask returns the bits of an instruction that hold the operand. An implied
// operand has none.
func (o *Operand) Mask() (mask uint32) {
	for _, s := range o.slices {
		mask |= s.ones() << s.lo
	}
	return mask
}

// Assign stores a value of the operand in a decoded instruction.
func (o *Operand) Assign(in *isa.Inst, v int32) {
	switch o.Role {
	case RoleRd:
		in.Rd = isa.Reg(v)
	case RoleRs1, RoleBase:
		in.Rs1 = isa.Reg(v)
	case RoleRs2:
		in.Rs2 = isa.Reg(v)
	case RoleRs3:
		in.Rs3 = isa.Reg(v)
	case RoleRdRs1:
		in.Rd, in.Rs1 = isa.Reg(v), isa.Reg(v)
	case RoleImm, RoleShamt, RoleUpper, RoleOffset, RoleTarget:
		in.Imm = v
	case RoleCSR:
		in.CSR = uint16(v)
	case RoleRM:
		in.RM = uint8(v)
	case RoleOrdering, RoleFence, RoleReserved:
	}
}

// isFloat reports whether the operand names an f register.
func (o Operand) isFloat() bool { return o.Role != RoleImm && o.first >= int32(isa.F0) }

func unsigned(r Role, slices ...slice) Operand { return Operand{Role: r, slices: slices} }
func signed(r Role, slices ...slice) Operand   { return Operand{Role: r, slices: slices, signed: true} }

// reg is a five-bit register field that starts at bit lo.
func reg(r Role, lo uint8) Operand { return unsigned(r, slice{lo + 4, lo, 0}) }

// prime is a three-bit register field, such as rd′, which reaches registers 8 to 15.
func prime(r Role, lo uint8) Operand {
	return Operand{Role: r, slices: []slice{{lo + 2, lo, 0}}, first: 8}
}

// implied is a register or an immediate that the encoding does not hold.
func implied[T isa.Reg | int](r Role, v T) Operand { return Operand{Role: r, first: int32(v)} }

// float makes a register field name an f register.
func float(o Operand) Operand {
	o.first += int32(isa.F0)
	return o
}

func nonzero(o Operand) Operand {
	o.Nonzero = true
	return o
}
