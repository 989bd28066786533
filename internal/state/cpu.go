// Package state holds a hart's registers and TLBs, in the fixed layouts that
// translated code reads and writes directly.
package state

import "github.com/rvsim-project/rvsim/internal/isa"

// Sink takes the results that an instruction writes to x0.
const Sink isa.Reg = isa.NumRegs

// Box is the upper half of an f register that holds a single.
const Box = 0xffffffff << 32

// NoReservation is the value of CPU.Reservation while no address is reserved.
const NoReservation = ^uint64(0)

// CPU is the state of one hart. It may live outside the Go heap, so whatever
// it points to must be kept alive by its owner.
type CPU struct {
	// R is indexed by isa.Reg, and is long enough to need no bounds check. RV32
	// values are kept sign-extended, and singles are kept NaN-boxed.
	R  [256]uint64
	PC uint64

	// Executed counts every instruction so far, trapping ones included. Slept counts
	// the cycles skipped in WFI. Both are up to date only outside translated code.
	Executed, Slept uint64

	// Reservation is the physical address that lr has reserved.
	Reservation uint64

	// Epoch advances whenever a mapping, a translation or a register may have
	// changed behind the back of translated code. Code that has paused for Go to
	// perform an instruction is resumed only if the epoch is still the same.
	Epoch uint64

	Mode Mode
	// These are the TLBs of the present privilege mode and address space.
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
	// FloatReady means that FS is Dirty and frm is a rounding mode that hosts have,
	// so floating-point arithmetic neither traps nor changes mstatus.
	FloatReady Mode = 1 << (26 + iota)
	// FlatData means that loads and stores reach the flat window untranslated
	// and unchecked.
	FlatData
	// FlatFetch means that instruction addresses are physical and unchecked.
	FlatFetch
	// Single marks one-instruction translations. The hart never sets it.
	Single
)
