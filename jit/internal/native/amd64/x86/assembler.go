package x86

import (
	"encoding/binary"
	"math/bits"
)

// Assembler collects machine code. Its zero value is empty.
type Assembler struct {
	code []byte
	// labels holds the offset of each Label, which counts from 1.
	labels []int
	fixups []fixup
}

// Label names an offset in the code, which may be fixed after its first use.
// The zero Label names nothing.
type Label int32

// A fixup is a 32-bit displacement that ends at an offset.
type fixup struct {
	end int
	to  Label
}

const unbound = -1 << 31

// Reset empties the assembler and keeps its buffers.
func (a *Assembler) Reset() { a.code, a.labels, a.fixups = a.code[:0], a.labels[:0], a.fixups[:0] }

// Len returns the offset of the next instruction.
func (a *Assembler) Len() int { return len(a.code) }

// NewLabel returns a label for Bind or BindAt.
func (a *Assembler) NewLabel() Label {
	a.labels = append(a.labels, unbound)
	return Label(len(a.labels))
}

// Bind makes l name the next instruction.
func (a *Assembler) Bind(l Label) { a.BindAt(l, len(a.code)) }

// BindAt makes l name any offset, even one outside this code.
func (a *Assembler) BindAt(l Label, offset int) { a.labels[l-1] = offset }

// Here returns a new label for the next instruction.
func (a *Assembler) Here() Label {
	l := a.NewLabel()
	a.Bind(l)
	return l
}

// Offset returns the offset that a bound label names.
func (a *Assembler) Offset(l Label) int { return a.labels[l-1] }

// Finish resolves the jumps, and returns code that is valid until Reset.
func (a *Assembler) Finish() []byte {
	for _, f := range a.fixups {
		if a.Offset(f.to) == unbound {
			panic("x86: jump to a label that was never bound")
		}
		Retarget(a.code[:f.end], a.Offset(f.to)-f.end)
	}
	return a.code
}

// Retarget sets the displacement of the long jump or call at the end of code.
func Retarget(code []byte, displacement int) {
	binary.LittleEndian.PutUint32(code[len(code)-4:], uint32(displacement))
}

func (a *Assembler) bytes(b ...byte) { a.code = append(a.code, b...) }
func (a *Assembler) int32(v int32)   { a.code = binary.LittleEndian.AppendUint32(a.code, uint32(v)) }

func fitsByte(v int) bool { return v == int(int8(v)) }

// extensions returns the R, X and B bits of a REX prefix.
func extensions(reg Reg, rm Operand) byte { return byte(reg>>3<<2 | rm.index>>3<<1 | rm.base>>3) }

// encode emits prefixes, an opcode of one byte or of 0F and one byte, and operands.
func (a *Assembler) encode(size int, opcode uint16, reg Reg, rm Operand) {
	a.encodeREX(size, size == 1 && (reg >= RSP || isHighByte(rm)), opcode, reg, rm)
}

// isHighByte reports whether a byte operand would mean AH to BH without REX.
func isHighByte(rm Operand) bool { return !rm.memory && rm.base >= RSP }

// encodeREX is encode, and can force a REX prefix that has no bit set.
func (a *Assembler) encodeREX(size int, force bool, opcode uint16, reg Reg, rm Operand) {
	if size == 2 {
		a.bytes(0x66)
	}
	if rex := byte(size/8<<3) | extensions(reg, rm); rex != 0 || force {
		a.bytes(0x40 | rex)
	}
	if opcode > 0xff {
		a.bytes(0x0f)
	}
	a.bytes(byte(opcode))
	a.modRM(reg, rm)
}

// modRM emits the ModR/M byte, and any SIB byte and displacement.
func (a *Assembler) modRM(reg Reg, rm Operand) {
	field, base := byte(reg&7<<3), byte(rm.base&7)
	if !rm.memory {
		a.bytes(0xc0 | field | base)
		return
	}
	const disp8, disp32 = 0x40, 0x80
	var mod byte
	switch {
	case !fitsByte(int(rm.disp)):
		mod = disp32
	case rm.disp != 0 || base == byte(RBP):
		mod = disp8
	}
	const withSIB = byte(RSP)
	switch {
	case rm.scale != 0:
		a.bytes(mod|field|withSIB, byte(bits.TrailingZeros8(rm.scale))<<6|byte(rm.index&7<<3)|base)
	case base == withSIB:
		a.bytes(mod|field|withSIB, withSIB<<3|base)
	default:
		a.bytes(mod | field | base)
	}
	switch mod {
	case disp8:
		a.bytes(byte(rm.disp))
	case disp32:
		a.int32(rm.disp)
	}
}
