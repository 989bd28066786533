package x86

// Vector is the opcode of a VEX instruction, with its prefix, map and W bit.
type Vector uint16

const (
	prefix66, prefixF3, prefixF2 Vector = 1 << 8, 2 << 8, 3 << 8
	map0F, map0F38, map0F3A      Vector = 1 << 10, 2 << 10, 3 << 10
	mapField                     Vector = 3 << 10
	wide                         Vector = 1 << 12
)

// These are moves, and instructions on whole registers. VMOVD copies to an xmm
// register and VMOVDStore from one. Wide turns either into vmovq.
const (
	VMOVAPS    = map0F | 0x28
	VANDPS     = map0F | 0x54
	VORPS      = map0F | 0x56
	VXORPS     = map0F | 0x57
	VMOVD      = prefix66 | map0F | 0x6e
	VMOVDStore = prefix66 | map0F | 0x7e
	VPEXTRD    = prefix66 | map0F3A | 0x16
)

// These are scalar instructions on singles. Format gives those on doubles.
const (
	VMOVSS      = prefixF3 | map0F | 0x10
	VMOVSSStore = prefixF3 | map0F | 0x11
	VCVTSI2SS   = prefixF3 | map0F | 0x2a
	VCVTTSS2SI  = prefixF3 | map0F | 0x2c
	VCVTSS2SI   = prefixF3 | map0F | 0x2d
	VSQRTSS     = prefixF3 | map0F | 0x51
	VADDSS      = prefixF3 | map0F | 0x58
	VMULSS      = prefixF3 | map0F | 0x59
	VCVTSS2SD   = prefixF3 | map0F | 0x5a
	VSUBSS      = prefixF3 | map0F | 0x5c
	VMINSS      = prefixF3 | map0F | 0x5d
	VDIVSS      = prefixF3 | map0F | 0x5e
	VMAXSS      = prefixF3 | map0F | 0x5f
	VCMPSS      = prefixF3 | map0F | 0xc2
	VROUNDSS    = prefix66 | map0F3A | 0x0a
	VUCOMISS    = map0F | 0x2e

	VFMADD231SS  = prefix66 | map0F38 | 0xb9
	VFMSUB231SS  = prefix66 | map0F38 | 0xbb
	VFNMADD231SS = prefix66 | map0F38 | 0xbd
	VFNMSUB231SS = prefix66 | map0F38 | 0xbf
)

// The predicates of VCMPSS. Only equality is quiet.
const (
	CmpEQ = iota
	CmpLT
	CmpLE
)

// RoundQuietly in the rounding control of VROUNDSS keeps it from raising inexact.
const RoundQuietly = 8

// Format returns a scalar instruction's variant for a format of 4 or 8 bytes.
func (v Vector) Format(size int) Vector {
	if v&mapField == map0F38 {
		return v.Wide(size)
	}
	if v&mapField == map0F3A {
		return v + Vector(size/8)
	}
	return v | prefix66*Vector(size/8) // No prefix becomes 66, and F3 becomes F2.
}

// Wide returns the variant whose integer operand has size bytes.
func (v Vector) Wide(size int) Vector { return v | wide*Vector(size/8) }

// V emits a vector instruction. Where it has no middle operand, pass 0.
func (a *Assembler) V(op Vector, reg, middle Reg, rm Operand) {
	inverted, last := ^extensions(reg, rm)<<5, byte(^middle&15<<3)|byte(op>>8&3)
	if op&(mapField|wide) == map0F && inverted&0x60 == 0x60 {
		// The two-byte prefix has no room for W, X, B or another map.
		a.bytes(0xc5, inverted&0x80|last, byte(op))
	} else {
		a.bytes(0xc4, inverted|byte(op>>10&3), byte(op>>12<<7)|last, byte(op))
	}
	a.modRM(reg, rm)
}

// VImm is V with an immediate.
func (a *Assembler) VImm(op Vector, reg, middle Reg, rm Operand, v uint8) {
	a.V(op, reg, middle, rm)
	a.bytes(v)
}

// Ldmxcsr loads the floating-point control and status register.
func (a *Assembler) Ldmxcsr(src Operand) { a.V(map0F|0xae, 2, 0, src) }

// Stmxcsr stores the floating-point control and status register.
func (a *Assembler) Stmxcsr(dst Operand) { a.V(map0F|0xae, 3, 0, dst) }
