// Package softfloat is IEEE 754 binary arithmetic with the choices that RISC-V makes:
// tininess is detected after rounding, every NaN result is the canonical one, and
// conversions to integers saturate.
//
// Values are raw bits in a uint64. A single is in the low half and the high half is zero:
// NaN boxing is the caller's job. The package has no state, so the rounding mode is an
// argument and the exception flags are a result.
//
// Each rounded operation has two methods. The unexported method defines the operation for
// both formats in integer arithmetic. The exported method, in host.go, first tries the
// host's floating point, in the cases where that provably gives the same bits and flags.
package softfloat

// Format is a floating-point format, numbered like an instruction's fmt field.
type Format uint8

// These are the formats.
const (
	F32 Format = iota // binary32, single precision
	F64               // binary64, double precision
)

// Rounding is a rounding mode, numbered like frm. The caller rejects the
// reserved modes and resolves the dynamic one.
type Rounding uint8

// These are the rounding modes.
const (
	RNE Rounding = iota // to nearest, ties to even
	RTZ                 // towards zero
	RDN                 // down
	RUP                 // up
	RMM                 // to nearest, ties away from zero
)

// Flags is a set of exceptions, laid out like fflags.
type Flags uint8

// These are the exceptions.
const (
	NX Flags = 1 << iota // inexact
	UF                   // underflow
	OF                   // overflow
	DZ                   // divide by zero
	NV                   // invalid operation
)

// when returns the flags if raised is true, and otherwise none.
func (flags Flags) when(raised bool) Flags {
	if raised {
		return flags
	}
	return 0
}

// choose returns the value that belongs to f.
func choose[T any](f Format, single, double T) T {
	if f == F32 {
		return single
	}
	return double
}

// SignBit returns the mask of the sign.
func (f Format) SignBit() uint64 { return choose[uint64](f, 1<<31, 1<<63) }

// NaN returns the canonical NaN.
func (f Format) NaN() uint64 { return f.inf() | f.quietBit() }

func (f Format) fractionBits() uint { return choose[uint](f, 23, 52) }
func (f Format) bias() int          { return choose(f, 127, 1023) }
func (f Format) minNormal() uint64  { return 1 << f.fractionBits() }
func (f Format) quietBit() uint64   { return f.minNormal() >> 1 }
func (f Format) inf() uint64        { return f.SignBit() - f.minNormal() }

func (f Format) sign(negative bool) uint64 {
	if negative {
		return f.SignBit()
	}
	return 0
}

func (f Format) abs(a uint64) uint64        { return a &^ f.SignBit() }
func (f Format) isNegative(a uint64) bool   { return a&f.SignBit() != 0 }
func (f Format) isZero(a uint64) bool       { return f.abs(a) == 0 }
func (f Format) isFinite(a uint64) bool     { return f.abs(a) < f.inf() }
func (f Format) isInf(a uint64) bool        { return f.abs(a) == f.inf() }
func (f Format) isNaN(a uint64) bool        { return f.abs(a) > f.inf() }
func (f Format) isSignaling(a uint64) bool  { return f.isNaN(a) && a&f.quietBit() == 0 }
func (f Format) eitherNaN(a, b uint64) bool { return max(f.abs(a), f.abs(b)) > f.inf() }

func (f Format) isFiniteNonzero(a uint64) bool { return f.isFinite(a) && !f.isZero(a) }

// signals returns NV if either operand is a signaling NaN.
func (f Format) signals(a, b uint64) Flags {
	return NV.when(f.isSignaling(a) || f.isSignaling(b))
}

// Class returns the mask that FCLASS writes: one of bits 0 to 7 for the numbers
// from -∞ up to +∞, bit 8 for a signaling NaN and bit 9 for a quiet one.
func (f Format) Class(a uint64) uint64 {
	// distance is the number of classes between a and zero.
	var distance uint
	switch {
	case f.isSignaling(a):
		return 1 << 8
	case f.isNaN(a):
		return 1 << 9
	case f.isInf(a):
		distance = 3
	case f.abs(a) >= f.minNormal():
		distance = 2
	case !f.isZero(a):
		distance = 1
	}
	if f.isNegative(a) {
		return 1 << (3 - distance)
	}
	return 1 << (4 + distance)
}
