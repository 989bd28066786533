package semihost

import (
	"bytes"
	"cmp"
	"debug/elf"
	"slices"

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

	entry        uint64
	hasAttribute bool // it names its ISA
	code         []elfload.Segment
	extents      []extent // of all segments, by address

	picolibcStart bool   // it has the start-up code of picolibc that asks for the command line
	finalLoop     uint64 // where main returns to a jump to itself, or 0
}

type extent struct{ addr, size uint64 }

const (
	lowStackTop = 0xffff_f000 // memory below 4 GiB is the fastest
	stackRoom   = 256 << 20
)

// Add notes a loaded file. The last to set the entry point names the program.
func (p *Program) Add(path string, f *elfload.File, setsEntry bool) {
	if setsEntry || p.name == "" {
		p.name, p.entry = path, f.Entry
		p.abiE, p.hasAttribute = f.Flags.RVE(), f.Arch != ""
	}
	for _, s := range f.Segments {
		p.end = max(p.end, s.VAddr+s.MemSize)
		p.crowded = p.crowded || s.VAddr < lowStackTop+stackRoom && s.VAddr+s.MemSize > lowStackTop-stackRoom
		p.standard = p.standard || bytes.Contains(s.Data, []byte(standardSequence))
		p.extents = append(p.extents, extent{s.VAddr, s.MemSize})
		if s.Flags&elf.PF_X != 0 {
			p.code = append(p.code, s)
		}
	}
	slices.SortFunc(p.extents, func(a, b extent) int { return cmp.Compare(a.addr, b.addr) })
	for _, s := range f.Segments {
		p.picolibcStart = p.picolibcStart || p.standard && bytes.Contains(s.Data, []byte(picolibcName))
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
