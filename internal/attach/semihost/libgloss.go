package semihost

import "github.com/rvsim-project/rvsim/internal/isa"

// This file learns what a program's C library expects of system calls. libgloss is the
// part of newlib that makes them. Only code is examined, so that a stripped copy of the
// program gets the same answers.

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

// findKill finds libgloss's _kill without symbols, by following abort.
func (h *Host) findKill() (addr uint64, ok bool) {
	for _, loadSigabrt := range []string{"\x19\x45", "\x13\x05\x60\x00"} { // li a0, 6
		for start := range h.code.find(loadSigabrt) {
			if kill, exit, ok := followAbort(newDryRun(h.code, start)); ok {
				return kill, isKillStub(h.observe(kill, noCallee)) && isExitStub(h.observe(exit, noCallee))
			}
		}
	}
	return 0, false
}

// followAbort returns the functions that the code calls as _kill(1, SIGABRT) and then _exit(1).
func followAbort(r *dryRun) (kill, exit uint64, ok bool) {
	const sigabrt = 6
	sent := false
	for callee := range r.functionCalls() {
		switch {
		case sent && r.holds(a0, 1):
			return kill, callee, true
		case r.holds(a0, ownPID) && r.holds(a1, sigabrt):
			kill, sent = callee, true
			r.skipFunction()
		}
	}
	return 0, 0, false
}

// statConversion is the kind of code with which libgloss copies the kernel's
// struct stat. Every newlib program that uses stdio has it.
type statConversion uint8

const (
	// The program has no such code.
	noConversion statConversion = iota
	// The code is for a 32-bit time_t.
	shortConversion
	// The code is for a 64-bit time_t.
	longConversion
)

// findStatConversion looks for a conversion in the code after each ecall.
func (h *Host) findStatConversion() statConversion {
	const ecall = "\x73\x00\x00\x00"
	for addr := range h.code.find(ecall) {
		r := newDryRun(h.code, addr+uint64(len(ecall)))
		r.x[a0] = value{}
		r.run()
		if conversion := conversionOf(r.loads); conversion != noConversion {
			return conversion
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
	if conversion == shortConversion || conversion == noConversion && !h.config.Program.hasISAAttribute {
		return 4
	}
	return 8
}
