package x86

func (a *Assembler) rel32(to Label) {
	a.int32(0)
	a.fixups = append(a.fixups, fixup{len(a.code), to})
}

// rel8 returns the displacement of a two-byte jump, if its label is bound and near.
func (a *Assembler) rel8(to Label) (displacement byte, ok bool) {
	distance := a.Offset(to) - (len(a.code) + 2)
	return byte(distance), fitsByte(distance)
}

// Jmp jumps to a label. Like Jcc, it has a 32-bit displacement unless the label is bound and near.
func (a *Assembler) Jmp(to Label) {
	if displacement, ok := a.rel8(to); ok {
		a.bytes(0xeb, displacement)
	} else {
		a.bytes(0xe9)
		a.rel32(to)
	}
}

// Jcc jumps to a label if c holds.
func (a *Assembler) Jcc(c Cond, to Label) {
	if displacement, ok := a.rel8(to); ok {
		a.bytes(0x70|byte(c), displacement)
	} else {
		a.bytes(0x0f, 0x80|byte(c))
		a.rel32(to)
	}
}

// Call calls a label.
func (a *Assembler) Call(to Label) {
	a.bytes(0xe8)
	a.rel32(to)
}

// LeaLabel computes a label's address.
func (a *Assembler) LeaLabel(dst Reg, l Label) {
	const relativeToRIP = 5
	a.bytes(0x48|extensions(dst, Operand{}), 0x8d, byte(dst&7<<3)|relativeToRIP)
	a.rel32(l)
}

// JmpTo jumps to the address in rm.
func (a *Assembler) JmpTo(rm Operand) { a.encode(4, 0xff, 4, rm) }

// CallTo calls the address in rm.
func (a *Assembler) CallTo(rm Operand) { a.encode(4, 0xff, 2, rm) }

// Ret returns.
func (a *Assembler) Ret() { a.bytes(0xc3) }

// PushImm pushes v, sign-extended.
func (a *Assembler) PushImm(v int32) {
	a.bytes(0x68)
	a.int32(v)
}

// Pop pops 8 bytes into rm.
func (a *Assembler) Pop(rm Operand) { a.encode(4, 0x8f, 0, rm) }

// nops holds the recommended no-operation of each length.
var nops = [...]string{
	"", "\x90", "\x66\x90", "\x0f\x1f\x00", "\x0f\x1f\x40\x00", "\x0f\x1f\x44\x00\x00", "\x66\x0f\x1f\x44\x00\x00",
	"\x0f\x1f\x80\x00\x00\x00\x00", "\x0f\x1f\x84\x00\x00\x00\x00\x00",
}

// Align pads with no-operations to a multiple of n, a power of two.
func (a *Assembler) Align(n int) {
	for pad := -len(a.code) & (n - 1); pad > 0; pad -= len(nops) - 1 {
		a.code = append(a.code, nops[min(pad, len(nops)-1)]...)
	}
}
