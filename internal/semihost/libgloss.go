package semihost

import (
	"bytes"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// This file learns what a program's C library expects of system calls. It looks
// only at code, so that a stripped copy gets the same answers.

// hasLibglossStart recognises newlib's start-up code, which loads argc from the
// initial stack and then points argv after it.
func (h *Host) hasLibglossStart() bool {
	const longestStart = 64 // instructions
	loadedArgc := false
	for in := range h.code.from(h.config.Program.entry, longestStart) {
		if loadedArgc && in.Op == isa.Add && in.Rd == a1 && in.Rs1 == sp && int(in.Imm) == h.virtual.wordSize() {
			return true
		}
		loadedArgc = in.Op == isa.Load && in.Rd == a0 && in.Rs1 == sp && in.Imm == 0
	}
	return false
}

// statConversion is the kind of code with which libgloss copies the kernel's
// struct stat. Every newlib program that uses stdio has it.
type statConversion uint8

const (
	noConversion    statConversion = iota
	shortConversion                // for a 32-bit time_t
	longConversion
)

// findStatConversion follows the code after each ecall.
func (h *Host) findStatConversion() statConversion {
	const ecall, maxEcalls = "\x73\x00\x00\x00", 256
	seen := 0
	for _, s := range h.code.segments {
		_, rest, found := bytes.Cut(s.Data, []byte(ecall))
		for ; found && seen < maxEcalls; seen++ {
			r := newDryRun(h.code, s.VAddr+uint64(len(s.Data)-len(rest)))
			r.x[a0] = value{}
			r.run()
			if conversion := conversionOf(r.loads); conversion != noConversion {
				return conversion
			}
			_, rest, found = bytes.Cut(rest, []byte(ecall))
		}
	}
	return noConversion
}

// conversionOf recognises the loads of a conversion by their offsets.
func conversionOf(loads map[uint64]isa.Reg) statConversion {
	reads := func(offsets ...uint64) bool {
		for base := range loads {
			if hasAll(loads, base, offsets) {
				return true
			}
		}
		return false
	}
	switch {
	case reads(statMode, statSize, statBlockSize, statBlocks, statTimes, statTimes+16, statTimes+32):
		return longConversion
	case reads(statMode, statSize, statBlockSize, statBlocks, statTimes, statTimes+8, statTimes+16):
		return shortConversion
	}
	return noConversion
}

func hasAll(loads map[uint64]isa.Reg, base uint64, offsets []uint64) bool {
	for _, offset := range offsets {
		if _, ok := loads[base+offset]; !ok {
			return false
		}
	}
	return true
}

// usesLibgloss reports whether the program's system calls come from newlib.
func (h *Host) usesLibgloss() bool { return h.hasLibglossStart() || h.statConversion() != noConversion }

// timeSize returns the size of the program's time_t. On RV32 it was 4 before
// newlib 3.0. With no code to go by, a file that has no ISA attribute is taken
// to be that old.
func (h *Host) timeSize() int {
	if h.virtual.xlen == 64 {
		return 8
	}
	conversion := h.statConversion()
	if conversion == shortConversion || conversion == noConversion && !h.config.Program.hasAttribute {
		return 4
	}
	return 8
}
