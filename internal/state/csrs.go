package state

import "github.com/rvsim-project/rvsim/internal/param"

// CSRs holds the stored bits behind the control and status registers. Package
// csr has the rules for reading and writing them.
type CSRs struct {
	Privilege uint8
	Frm       uint8
	Fflags    uint8
	Misa      param.Extensions

	Mstatus  uint64 // without SD
	Mie, Mip uint64
	Lines    uint64 // interrupts raised from outside, which mip also shows
	Satp     uint64
	Level    [4]Level // by privilege

	Cycle, Instret Counter

	PMP PMP
}

// Level holds the registers that exist once per privilege mode.
type Level struct {
	Tvec, Epc, Cause, Tval, Scratch uint64
	Edeleg, Ideleg, Counteren       uint64
}

// PMPEntries is the most PMP entries that a hart can have.
const PMPEntries = 16

// PMP holds the pmpcfg and pmpaddr registers.
type PMP struct {
	Cfg  [PMPEntries]uint8
	Addr [PMPEntries]uint64
}

// Counter derives a writable counter from a count that only ever rises.
type Counter struct {
	Offset    uint64
	Inhibited bool
}

// Value returns the counter's value when the count is now.
func (c *Counter) Value(now uint64) uint64 {
	if c.Inhibited {
		return c.Offset
	}
	return now + c.Offset
}

// Set makes Value(now) equal v.
func (c *Counter) Set(now, v uint64) { c.Offset += v - c.Value(now) }

// Inhibit stops or restarts the counter at now.
func (c *Counter) Inhibit(now uint64, on bool) {
	v := c.Value(now)
	c.Inhibited = on
	c.Set(now, v)
}

// The fields of mstatus.
const (
	UIE  = 1 << 0
	SIE  = 1 << 1
	MIE  = 1 << 3
	UPIE = 1 << 4
	SPIE = 1 << 5
	MPIE = 1 << 7
	SPP  = 1 << SPPShift
	MPP  = 3 << MPPShift
	FS   = 3 << FSShift
	MPRV = 1 << 17
	SUM  = 1 << 18
	MXR  = 1 << 19
	TVM  = 1 << 20
	TW   = 1 << 21
	TSR  = 1 << 22

	SPPShift = 8
	MPPShift = 11
	FSShift  = 13
)

// The fields of a pmpcfg byte, and the values of its A field.
const (
	PMPRead    = 1 << 0
	PMPWrite   = 1 << 1
	PMPExecute = 1 << 2
	PMPMatch   = 3 << 3
	PMPLock    = 1 << 7

	PMPOff   = 0 << 3
	PMPTOR   = 1 << 3
	PMPNA4   = 2 << 3
	PMPNAPOT = 3 << 3
)

// SplitSatp returns the fields of a satp value.
func SplitSatp(satp uint64, xlen int) (mode, asid, ppn uint64) {
	if xlen == 32 {
		return satp >> 31, satp >> 22 & 0x1ff, satp & (1<<22 - 1)
	}
	return satp >> 60, satp >> 44 & 0xffff, satp & (1<<44 - 1)
}

// Address returns pmpaddr i as it reads with the given grain.
func (p *PMP) Address(i, grain int) uint64 {
	below := uint64(1)<<grain - 1
	if p.Cfg[i]&PMPMatch == PMPNAPOT {
		return p.Addr[i] | below>>1
	}
	return p.Addr[i] &^ below
}

// Cell describes a CSR whose usual accesses have no effect beyond its stored bits.
type Cell struct {
	Field     *uint64 // in the CPU
	Mask      uint64  // of the bits that can be read
	Writable  uint64  // the bits that a write stores, unless Enable is set
	Privilege uint8   // the least that may
	// Enable is nonzero for a view of mstatus, where it is the mode's xIE. Then only
	// that bit may simply change, and be set only while no interrupt is pending.
	Enable uint64
}
