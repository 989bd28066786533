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
	// name is the program's argv[0].
	name string
	// end is the address after the highest segment.
	end uint64
	// nearLowStack means that a segment lies within stackClearance of lowStackTop.
	nearLowStack bool
	// usesStandard means that a segment holds the standard semihosting sequence.
	usesStandard bool
	// abiE means that the program follows the E ABI.
	abiE bool

	entry uint64
	// hasISAAttribute means that the program's file names its ISA.
	hasISAAttribute bool
	code            []elfload.Segment
	// extents holds the ranges of all segments, in order of address.
	extents []extent

	// asksForCommandLine means that the program has picolibc's semihosting start-up code,
	// which calls SYS_GET_CMDLINE.
	asksForCommandLine bool
	// finalLoop is the address of the jump to itself that main returns to, or 0.
	finalLoop uint64
}

type extent struct{ addr, size uint64 }

const (
	// lowStackTop is the preferred top of the stack, because memory below 4 GiB is the fastest.
	lowStackTop    = 0xffff_f000
	stackClearance = 256 << 20
)

// Add notes a loaded file. The last file that sets the entry point gives the program its name.
func (p *Program) Add(path string, f *elfload.File, setsEntry bool) {
	if setsEntry || p.name == "" {
		p.name, p.entry = path, f.Entry
		p.abiE, p.hasISAAttribute = f.Flags.RVE(), f.Arch != ""
	}
	for _, s := range f.Segments {
		p.end = max(p.end, s.VAddr+s.MemSize)
		p.nearLowStack = p.nearLowStack || s.VAddr < lowStackTop+stackClearance && s.VAddr+s.MemSize > lowStackTop-stackClearance
		p.usesStandard = p.usesStandard || bytes.Contains(s.Data, []byte(standardSequence))
		p.extents = append(p.extents, extent{s.VAddr, s.MemSize})
		if s.Flags&elf.PF_X != 0 {
			p.code = append(p.code, s)
		}
	}
	slices.SortFunc(p.extents, func(a, b extent) int { return cmp.Compare(a.addr, b.addr) })
	for _, s := range f.Segments {
		p.asksForCommandLine = p.asksForCommandLine || p.usesStandard && bytes.Contains(s.Data, []byte(picolibcName))
	}
	if p.usesStandard && setsEntry {
		p.finalLoop = finalLoop(f)
	}
}

// finalLoop returns the address of the jump to itself that ends picolibc's _cstart. It
// returns 0 if there is none, as in a _cstart that calls exit.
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
		// The first push wraps to the top of memory.
		return 0
	case addressBits < 32 || p.nearLowStack:
		return 1<<addressBits - 0x1000
	}
	return lowStackTop
}
