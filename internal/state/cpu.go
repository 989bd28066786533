// Package state holds the raw layouts that translated code reaches into.
package state

import "github.com/rvsim-project/rvsim/internal/isa"

// Sink takes the results that an instruction writes to x0.
const Sink isa.Reg = isa.NumRegs

// Box is the upper half of an f register that holds a single.
const Box = 0xffffffff << 32

// NoReservation is a CPU.Reservation that no atomic access has.
const NoReservation = ^uint64(0)

// CPU is the state of one hart. It may live outside the Go heap, so whatever
// it points to must be kept alive by its owner.
type CPU struct {
	// R is indexed by isa.Reg, and is long enough to need no bounds check. RV32
	// values are kept sign-extended, and singles NaN-boxed.
	R  [256]uint64
	PC uint64

	// Executed counts every instruction so far, trapping ones included, and
	// Slept the cycles skipped in WFI. Both are current outside translated code.
	Executed, Slept uint64

	Reservation uint64 // of LR, as a physical address

	// Epoch advances whenever a translation that was left for a moment must not
	// simply be resumed: a mapping, a translation or a register may have changed.
	Epoch uint64

	Mode   Mode
	Data   *DataTLB
	Frames *DataFrames
	Fetch  *FetchTLB

	CSRs
}

// Cycles returns simulated time in cycles.
func (c *CPU) Cycles() uint64 { return c.Executed + c.Slept }

// Mode is everything about a hart that a translation may assume: the letters
// of misa in its low bits, and the flags below.
type Mode uint32

const (
	// FloatReady means that FS is Dirty and frm is a mode that hosts have, so
	// floating-point arithmetic neither traps nor changes mstatus.
	FloatReady Mode = 1 << (26 + iota)
	// FlatData means that loads and stores reach the flat window untranslated
	// and unchecked.
	FlatData
	// FlatFetch means that instruction addresses are physical and unchecked.
	FlatFetch
	// Single marks one-instruction translations. The hart never sets it.
	Single
)
