package amd64

// This file is Go's side of entering and leaving generated code. The host's
// registers pass through the scratch space, where the stubs load and store them.

import (
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// Run implements native.Backend.
func (b *Backend) Run(offset int, regs *region.Assignment, budget int64, stale bool) (x *native.Exit, rest int64, target uint64) {
	s := b.scratch
	bottom := uintptr(unsafe.Pointer(&s.stack[len(s.stack)-1]))
	if stale || bottom-s.stackPointer > 8*maxDepth {
		s.stackPointer, s.microTLBs = bottom, emptyMicroTLBs
	}
	s.general[budgetReg], s.target = uint64(budget), s.arena+uintptr(offset)
	b.loadRegisters(regs)

	enter(uintptr(unsafe.Pointer(b.cpu))+uintptr(-state.CPUOffset), s.arena+uintptr(b.stubs.enter))

	x = b.exits.Find(s.exitID)
	b.storeRegisters(x.Regs)
	return x, int64(s.general[budgetReg]), s.general[rax]
}

// loadRegisters copies the hart's state to the images of the host's registers.
// Here and below, %16 only spares a bounds check.
func (b *Backend) loadRegisters(regs *region.Assignment) {
	c, s, mask := b.cpu, b.scratch, ^uint64(0)>>(64-b.xlen)
	for i, r := range regs.Guests[:generalRegs] {
		s.general[hostRegs[i]%16] = c.R[r] & mask
	}
	if c.Mode&state.FloatReady != 0 {
		for i, r := range regs.Guests[generalRegs:] {
			s.xmm[hostRegs[generalRegs+i]%16] = c.R[r]
		}
		s.mxcsr = mxcsrFor(softfloat.Rounding(c.Frm))
	}
}

// storeRegisters is the reverse of loadRegisters.
func (b *Backend) storeRegisters(regs *region.Assignment) {
	c, s := b.cpu, b.scratch
	for i, r := range regs.Guests[:generalRegs] {
		c.R[r] = s.general[hostRegs[i]%16]
	}
	if b.xlen == 32 {
		for r, v := range c.R[:isa.F0] {
			c.R[r] = uint64(int32(v))
		}
	}
	if c.Mode&state.FloatReady != 0 {
		for i, r := range regs.Guests[generalRegs:] {
			c.R[r] = s.xmm[hostRegs[generalRegs+i]%16]
		}
		c.Fflags |= uint8(flagsOf(s.mxcsr))
	}
}
