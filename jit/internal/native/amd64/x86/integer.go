package x86

import "encoding/binary"

// sized turns the opcode of a byte instruction into that for any size.
func sized(size int, opcode uint16) uint16 {
	if size == 1 {
		return opcode
	}
	return opcode | 1
}

func (a *Assembler) immediate(size int, v int32) {
	a.int32(v)
	a.code = a.code[:len(a.code)-4+min(size, 4)]
}

// Mov copies src to a register.
func (a *Assembler) Mov(size int, dst Reg, src Operand) { a.encode(size, sized(size, 0x8a), dst, src) }

// Store copies a register to dst.
func (a *Assembler) Store(size int, dst Operand, src Reg) {
	a.encode(size, sized(size, 0x88), src, dst)
}

// StoreImm writes v, sign-extended or cut to size.
func (a *Assembler) StoreImm(size int, dst Operand, v int32) {
	a.encode(size, sized(size, 0xc6), 0, dst)
	a.immediate(size, v)
}

// MovImm sets all of a register in the shortest way that leaves the flags alone.
func (a *Assembler) MovImm(dst Reg, v uint64) {
	switch {
	case v == uint64(uint32(v)):
		if dst >= R8 {
			a.bytes(0x41)
		}
		a.bytes(0xb8 | byte(dst&7))
		a.int32(int32(v))
	case v == uint64(int32(v)):
		a.StoreImm(8, R(dst), int32(v))
	default:
		a.bytes(0x48|byte(dst>>3), 0xb8|byte(dst&7))
		a.code = binary.LittleEndian.AppendUint64(a.code, v)
	}
}

// Movzx zero-extends src, whose size is from, into all of a register.
func (a *Assembler) Movzx(dst Reg, from int, src Operand) {
	if from >= 4 {
		a.Mov(from, dst, src)
	} else {
		a.encodeREX(4, from == 1 && isHighByte(src), sized(from, 0x0fb6), dst, src)
	}
}

// Movsx sign-extends src, whose size is from, to size bytes.
func (a *Assembler) Movsx(size int, dst Reg, from int, src Operand) {
	switch from {
	case size:
		a.Mov(size, dst, src)
	case 4:
		a.encode(size, 0x63, dst, src)
	default:
		a.encodeREX(size, from == 1 && isHighByte(src), sized(from, 0x0fbe), dst, src)
	}
}

// Lea computes the address of src.
func (a *Assembler) Lea(size int, dst Reg, src Operand) { a.encode(size, 0x8d, dst, src) }

// ALU is a two-operand instruction.
type ALU uint8

// The two-operand instructions.
const (
	ADD ALU = 0
	OR  ALU = 1
	AND ALU = 4
	SUB ALU = 5
	XOR ALU = 6
	CMP ALU = 7
)

// Op performs dst = dst op src.
func (a *Assembler) Op(op ALU, size int, dst Reg, src Operand) {
	a.encode(size, sized(size, uint16(op)<<3|2), dst, src)
}

// OpTo is Op for a destination that may be memory.
func (a *Assembler) OpTo(op ALU, size int, dst Operand, src Reg) {
	a.encode(size, sized(size, uint16(op)<<3), src, dst)
}

// OpImm performs dst = dst op v.
func (a *Assembler) OpImm(op ALU, size int, dst Operand, v int32) {
	opcode, width := sized(size, 0x80), size
	if size > 1 && fitsByte(int(v)) {
		opcode, width = 0x83, 1
	}
	a.encodeREX(size, size == 1 && isHighByte(dst), opcode, Reg(op), dst)
	a.immediate(width, v)
}

// Test sets the flags by x & y.
func (a *Assembler) Test(size int, x Operand, y Reg) { a.encode(size, sized(size, 0x84), y, x) }

// TestImm sets the flags by x & v.
func (a *Assembler) TestImm(size int, x Operand, v int32) {
	a.encode(size, sized(size, 0xf6), 0, x)
	a.immediate(size, v)
}

// Shift is a direction and kind of shift.
type Shift uint8

// The shifts.
const (
	SHL Shift = 4
	SHR Shift = 5
	SAR Shift = 7
)

// ShiftImm shifts dst, of 4 or 8 bytes, by count.
func (a *Assembler) ShiftImm(op Shift, size int, dst Operand, count uint8) {
	a.encode(size, 0xc1, Reg(op), dst)
	a.bytes(count)
}

// Shiftx performs dst = src shifted by count, modulo the width.
func (a *Assembler) Shiftx(op Shift, size int, dst Reg, src Operand, count Reg) {
	prefix := [...]Vector{SHL: prefix66, SHR: prefixF2, SAR: prefixF3}[op]
	a.V((prefix | map0F38 | 0xf7).Wide(size), dst, count, src)
}

// Rorx performs dst = src rotated right by count.
func (a *Assembler) Rorx(size int, dst Reg, src Operand, count uint8) {
	a.VImm((prefixF2 | map0F3A | 0xf0).Wide(size), dst, 0, src, count)
}

// Imul performs dst = dst * src.
func (a *Assembler) Imul(size int, dst Reg, src Operand) { a.encode(size, 0x0faf, dst, src) }

// ImulImm performs dst = src * v.
func (a *Assembler) ImulImm(size int, dst Reg, src Operand, v int32) {
	a.encode(size, 0x69, dst, src)
	a.int32(v)
}

// Unary is an instruction with one explicit operand.
type Unary uint8

// The one-operand instructions. All but NEG also use RAX and RDX.
const (
	NEG Unary = iota + 3
	MUL
	IMUL
	DIV
	IDIV
)

// Unary performs op on 4 or 8 bytes.
func (a *Assembler) Unary(op Unary, size int, rm Operand) { a.encode(size, 0xf7, Reg(op), rm) }

// SpreadSign fills RDX with the sign of RAX: cdq or cqo.
func (a *Assembler) SpreadSign(size int) {
	if size == 8 {
		a.bytes(0x48)
	}
	a.bytes(0x99)
}

// Setcc sets the low byte of dst to whether c holds.
func (a *Assembler) Setcc(c Cond, dst Reg) { a.encode(1, 0x0f90|uint16(c), 0, R(dst)) }

// Cmov copies src to dst if c holds.
func (a *Assembler) Cmov(c Cond, size int, dst Reg, src Operand) {
	a.encode(size, 0x0f40|uint16(c), dst, src)
}
