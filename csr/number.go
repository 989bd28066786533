// Package csr holds the numbers and rules of the control and status registers.
//
// Other modules may rely on [Number], [Privilege] and their constants. [File]
// connects rvsim's own packages, cannot be built without its internal types, and
// may change.
package csr

import "github.com/rvsim-project/rvsim/internal/isa"

// Number is the address of a CSR.
type Number uint16

// The registers most often named. Any other is written as its address, such as
// Number(0x141) for sepc.
const (
	Fflags        Number = 0x001
	Frm           Number = 0x002
	Fcsr          Number = 0x003
	Satp          Number = 0x180
	Mstatus       Number = 0x300
	Misa          Number = 0x301
	Medeleg       Number = 0x302
	Mideleg       Number = 0x303
	Mie           Number = 0x304
	Mtvec         Number = 0x305
	Mcounteren    Number = 0x306
	Mcountinhibit Number = 0x320
	Mscratch      Number = 0x340
	Mepc          Number = 0x341
	Mcause        Number = 0x342
	Mtval         Number = 0x343
	Mip           Number = 0x344
	Pmpcfg0       Number = 0x3a0
	Pmpaddr0      Number = 0x3b0
	Mcycle        Number = 0xb00
	Minstret      Number = 0xb02
	Cycle         Number = 0xc00
	Time          Number = 0xc01
	Instret       Number = 0xc02
	Mhartid       Number = 0xf14

	highHalf = 0x80 // added to a counter's number
	numbers  = 1 << 12
)

// String returns the register's name, or its number if it has none.
func (n Number) String() string { return isa.CSRName(uint16(n)) }

// IsCounter reports whether n is a counter or a half of one.
func (n Number) IsCounter() bool {
	first := n &^ (highHalf | 0x1f)
	return first == Cycle || first == Mcycle
}

// privilege returns the lowest mode that may access n.
func (n Number) privilege() Privilege { return Privilege(n >> 8 & 3) }

func (n Number) readOnly() bool { return n>>10 == 3 }

// in returns mode p's counterpart of a machine-mode register.
func (n Number) in(p Privilege) Number { return n&^0x300 | Number(p)<<8 }

// Privilege is a privilege mode.
type Privilege uint8

// The privilege modes.
const (
	User       Privilege = 0
	Supervisor Privilege = 1
	Machine    Privilege = 3
)

// String returns the mode as traces name it, such as "Machine".
func (p Privilege) String() string {
	return [...]string{"User", "Supervisor", "Reserved", "Machine"}[p&3]
}
