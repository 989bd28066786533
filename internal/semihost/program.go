package semihost

import (
	"bytes"

	"github.com/rvsim-project/rvsim/elfload"
)

// Program is what a Host must know of the loaded files, beyond their symbols.
// The zero value is an empty memory.
type Program struct {
	name     string // argv[0]
	end      uint64 // of the highest segment
	crowded  bool   // a segment lies near lowStackTop
	standard bool   // it holds the standard semihosting sequence
	abiE     bool   // it follows the E ABI

	// picolibc's start-up code supplies this string as argv[0], and takes every
	// word of the command line for an argument.
	namesItself bool
	finalLoop   uint64 // where main returns to a jump to itself, or 0
}

const (
	picolibcName = "program-name\x00"

	lowStackTop = 0xffff_f000 // memory below 4 GiB is the fastest
	stackRoom   = 256 << 20
)

// Add notes a loaded file. The last to set the entry point names the program.
func (p *Program) Add(path string, f *elfload.File, setsEntry bool) {
	if setsEntry || p.name == "" {
		p.name, p.abiE = path, f.Flags.RVE()
	}
	for _, s := range f.Segments {
		p.end = max(p.end, s.VAddr+s.MemSize)
		p.crowded = p.crowded || s.VAddr < lowStackTop+stackRoom && s.VAddr+s.MemSize > lowStackTop-stackRoom
		p.standard = p.standard || bytes.Contains(s.Data, []byte(standardSequence))
	}
	for _, s := range f.Segments {
		p.namesItself = p.namesItself || p.standard && bytes.Contains(s.Data, []byte(picolibcName))
	}
	if p.standard && setsEntry {
		p.finalLoop = finalLoop(f)
	}
}

// finalLoop finds the jump to itself that ends picolibc's _cstart, unless that calls exit.
func finalLoop(f *elfload.File) uint64 {
	const jump, compressedJump = "\x6f\x00\x00\x00", "\x01\xa0"
	start, _ := f.Symbols.Lookup("_cstart")
	for _, s := range f.Segments {
		offset, size := start.Addr-s.VAddr, uint64(len(s.Data))
		if offset > size || start.Size > size-offset {
			continue
		}
		for _, code := range []string{jump, compressedJump} {
			if bytes.HasSuffix(s.Data[offset:][:start.Size], []byte(code)) {
				return start.Addr + start.Size - uint64(len(code))
			}
		}
	}
	return 0
}

// StackTop returns the initial sp for start-up code that sets none.
func (p *Program) StackTop(xlen, addressBits int) uint64 {
	switch {
	case xlen == 32 && addressBits >= 32:
		return 0 // the first push wraps to the top of memory
	case addressBits < 32 || p.crowded:
		return 1<<addressBits - 0x1000
	}
	return lowStackTop
}
