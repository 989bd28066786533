// Package csr names the control and status registers, and gives access to those
// of a hart.
//
// Programs that embed rvsim need [Number], [Privilege] and their constants. Only
// rvsim's own packages can build a [File].
package csr

import (
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/state"
)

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
)

// String returns the register's name, or its number if it has none.
func (n Number) String() string { return ext.CSRName(uint16(n)) }

// IsCounter reports whether n is a counter or a half of one.
func (n Number) IsCounter() bool {
	first := n &^ (ext.HighHalf | ext.CounterIndex)
	return first == Cycle || first == Mcycle
}

// privilege returns the lowest mode that may access n.
func (n Number) privilege() state.Privilege { return state.Privilege(n >> 8 & 3) }

// Privilege is a privilege mode.
type Privilege uint8

// The privilege modes are numbered 0, 1 and 3, as in mstatus.MPP.
const (
	User       = Privilege(state.User)
	Supervisor = Privilege(state.Supervisor)
	Machine    = Privilege(state.Machine)
)

// String returns the mode as traces name it, such as "Machine".
func (p Privilege) String() string {
	return [...]string{"User", "Supervisor", "Reserved", "Machine"}[p&3]
}
