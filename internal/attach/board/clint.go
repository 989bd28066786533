package board

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/csr"
)

// These are the CLINT's registers for hart 0.
const (
	clintMsip     = 0x0000
	clintMtimecmp = 0x4000
	clintMtime    = 0xbff8
)

const csrTimeh = csr.Time + 0x80

// clint raises the machine's software and timer interrupts.
type clint struct {
	m     Machine
	clock clock
	timer Timer

	msip     uint64
	mtimecmp uint64
	// offset is how far mtime is ahead of the clock's ticks.
	offset uint64

	// shadows lists the CSRs that show mtime.
	shadows []csr.Number
}

func newCLINT(m Machine, clock clock) *clint {
	c := &clint{m: m, clock: clock}
	c.timer = m.NewTimer(c.compare)
	c.shadow(csr.Time, c.mtime)
	c.shadow(csrTimeh, func() uint64 { return c.mtime() >> 32 })
	return c
}

// shadow makes a CSR show mtime, if the hart has that CSR.
func (c *clint) shadow(n csr.Number, read func() uint64) {
	if _, ok := c.m.CSR(n); ok {
		c.m.AddCSR(n, read, nil)
		c.shadows = append(c.shadows, n)
	}
}

func (c *clint) reset() {
	c.setMsip(0)
	c.mtimecmp, c.offset = never, -c.clock.ticks()
	c.compare()
}

func (c *clint) mtime() uint64 { return c.clock.ticks() + c.offset }

func (c *clint) setMsip(v uint64) {
	c.msip = v & 1
	c.m.SetInterrupt(msip, c.msip != 0)
}

// compare drives the timer interrupt, and arranges to be called when it next rises.
func (c *clint) compare() {
	now := c.mtime()
	c.m.SetInterrupt(mtip, now >= c.mtimecmp)
	if due, carry := bits.Add64(c.clock.ticks(), c.mtimecmp-now, 0); now < c.mtimecmp && carry == 0 && due != never {
		c.timer.Set(c.clock.cycleOf(due))
	} else {
		c.timer.Stop()
	}
}

// register returns the doubleword that holds offset. The registers of absent harts read as zero.
func (c *clint) register(offset uint64) uint64 {
	switch offset &^ 7 {
	case clintMsip:
		return c.msip
	case clintMtimecmp:
		return c.mtimecmp
	case clintMtime:
		return c.mtime()
	}
	return 0
}

func (c *clint) peek(offset uint64) byte { return byte(c.register(offset) >> (offset % 8 * 8)) }

func (c *clint) Load(offset uint64, size int) (uint64, bool) {
	return c.register(offset) >> (offset % 8 * 8), isWordOrDouble(offset, size)
}

func (c *clint) Store(offset uint64, size int, v uint64) bool {
	if !isWordOrDouble(offset, size) {
		return false
	}
	if size == 4 {
		shift := offset % 8 * 8
		v = c.register(offset)&^(0xffffffff<<shift) | v<<shift
	}
	switch offset &^ 7 {
	case clintMsip:
		c.setMsip(v)
	case clintMtimecmp:
		c.mtimecmp = v
		c.compare()
	case clintMtime:
		c.offset = v - c.clock.ticks()
		c.compare()
	}
	return true
}

func isWordOrDouble(offset uint64, size int) bool {
	return size == 4 && offset%4 == 0 || size == 8 && offset%8 == 0
}
