package amd64

// This file maps frm and fflags to the host's floating-point control and status register.

import "github.com/rvsim-project/rvsim/internal/softfloat"

const (
	// defaultMXCSR masks every exception, has raised none, and rounds to nearest.
	defaultMXCSR         = 0x1f80
	roundingControlShift = 13
)

// roundingControl holds the host's code for each rounding mode but RMM, which it lacks.
var roundingControl = [...]uint8{softfloat.RNE: 0, softfloat.RDN: 1, softfloat.RUP: 2, softfloat.RTZ: 3}

func mxcsrFor(rm softfloat.Rounding) uint32 {
	return defaultMXCSR | uint32(roundingControl[rm])<<roundingControlShift
}

// flagsOf translates the sticky flags. Both architectures detect tininess after
// rounding, and RISC-V has no flag for a denormal operand.
func flagsOf(mxcsr uint32) (flags softfloat.Flags) {
	for bit, flag := range [...]softfloat.Flags{softfloat.NV, 0, softfloat.DZ, softfloat.OF, softfloat.UF, softfloat.NX} {
		flags |= flag * softfloat.Flags(mxcsr>>bit&1)
	}
	return flags
}
