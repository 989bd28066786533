package state

import "github.com/rvsim-project/rvsim/internal/param"

// CSRs holds the stored bits behind the control and status registers. Their rows
// in package ext have the rules for reading and writing them.
type CSRs struct {
	Privilege Privilege
	Frm       uint8
	Fflags    uint8
	Misa      param.Extensions

	// Mstatus lacks SD, which is worked out when the register is read.
	Mstatus  uint64
	Mie, Mip uint64
	// Lines holds the interrupts that are raised from outside. Reading mip shows them too.
	Lines uint64
	Satp  uint64
	// Level is indexed by privilege mode.
	Level [4]Level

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

// Address returns pmpaddr i as it reads with the given grain.
func (p *PMP) Address(i, grain int) uint64 {
	below := uint64(1)<<grain - 1
	if p.Cfg[i]&PMPMatch == PMPNAPOT {
		return p.Addr[i] | below>>1
	}
	return p.Addr[i] &^ below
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

// Inhibit stops or restarts the counter when the count is now.
func (c *Counter) Inhibit(now uint64, on bool) {
	v := c.Value(now)
	c.Inhibited = on
	c.Set(now, v)
}

// Cell describes a CSR whose usual accesses have no effect beyond its stored
// bits, so that native code can perform them.
type Cell struct {
	// Field points into the CPU.
	Field *uint64
	// Mask has the bits that can be read. Writable has those that a write stores,
	// unless Enable is set.
	Mask, Writable uint64
	// Privilege is the least privileged mode that may access the register.
	Privilege Privilege
	// Enable is the mode's xIE bit if the register is a view of mstatus, and
	// otherwise zero. Native code may then change only that bit, and may set it
	// only while no interrupt is pending.
	Enable uint64
}
