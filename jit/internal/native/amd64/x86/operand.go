// Package x86 encodes the x86-64 instructions that the native tier uses.
// Operands are in Intel's order, and sizes are in bytes.
package x86

// Reg is a general register or, to a vector instruction, the xmm register of
// the same number.
type Reg uint8

// The general registers.
const (
	RAX Reg = iota
	RCX
	RDX
	RBX
	RSP
	RBP
	RSI
	RDI
	R8
	R9
	R10
	R11
	R12
	R13
	R14
	R15
)

// Operand is a register or a place in memory.
type Operand struct {
	disp        int32
	base, index Reg
	// scale is 0 if there is no index.
	scale  uint8
	memory bool
}

// R returns a register as an operand.
func R(r Reg) Operand { return Operand{base: r} }

// At returns the memory at base + disp.
func At(base Reg, disp int32) Operand { return Operand{base: base, disp: disp, memory: true} }

// Indexed returns the memory at base + index*scale + disp. RSP cannot be the index.
func Indexed(base, index Reg, scale uint8, disp int32) Operand {
	return Operand{base: base, index: index, scale: scale, disp: disp, memory: true}
}

// Reg returns the register that o is, if it is one.
func (o Operand) Reg() (r Reg, ok bool) { return o.base, !o.memory }

// Plus returns the memory that lies disp bytes further on.
func (o Operand) Plus(disp int32) Operand {
	o.disp += disp
	return o
}

// Cond is a condition code.
type Cond uint8

// The conditions. Below and Above are unsigned.
const (
	Overflow Cond = iota
	NoOverflow
	Below
	AboveOrEqual
	Equal
	NotEqual
	BelowOrEqual
	Above
	Sign
	NoSign
	Parity
	NoParity
	Less
	GreaterOrEqual
	LessOrEqual
	Greater
)

// Not returns the opposite condition.
func (c Cond) Not() Cond { return c ^ 1 }

// Swapped returns the condition for a comparison with its operands exchanged.
func (c Cond) Swapped() Cond {
	switch c {
	case Below, AboveOrEqual, BelowOrEqual, Above:
		return Below + Above - c
	case Less, GreaterOrEqual, LessOrEqual, Greater:
		return Less + Greater - c
	case Overflow, NoOverflow, Equal, NotEqual, Sign, NoSign, Parity, NoParity:
	}
	return c
}
