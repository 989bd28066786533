// Package profile turns counts of executions by address into counts by function
// and source line: a profile for pprof, and line coverage for lcov.
package profile

import (
	"slices"
	"sort"

	"github.com/rvsim-project/rvsim/elfload"
)

// Unknown stands for the function of code that no symbol covers.
const Unknown = "[unknown]"

// Counts is how often the instruction at each virtual address ran.
type Counts = map[uint64]uint64

// Program is an executable's symbols and debug information.
type Program struct {
	path      string
	file      *elfload.File
	functions []elfload.Symbol
	debug     debugInfo
}

// NewProgram reads the debug information of f, which was opened from path. An error means
// that some or all of that information is lost, but the Program can still be used.
func NewProgram(path string, f *elfload.File) (*Program, error) {
	p := &Program{path: path, file: f, functions: f.Symbols.Functions()}
	var err error
	p.debug, err = readDebugInfo(path, f.Symbols)
	return p, err
}

// HasLines reports whether any of the program's code has a source line.
func (p *Program) HasLines() bool { return len(p.debug.rows) > 0 }

// ByFunction adds up counts by the names of f's symbols. Inlined code belongs
// to the function that holds it.
func ByFunction(counts Counts, f *elfload.File) map[string]uint64 {
	p := &Program{file: f, functions: f.Symbols.Functions()}
	totals := map[string]uint64{}
	for pc, n := range counts {
		totals[p.symbolAt(p.linkAddress(pc))] += n
	}
	return totals
}

// linkAddress undoes the sign extension with which RV64 runs a 32-bit file.
func (p *Program) linkAddress(pc uint64) uint64 {
	if p.file.XLEN == 32 && pc == uint64(int32(pc)) {
		return uint64(uint32(pc))
	}
	return pc
}

func (p *Program) segmentAt(addr uint64) int {
	return slices.IndexFunc(p.file.Segments, func(s elfload.Segment) bool { return addr-s.VAddr < s.MemSize })
}

// symbolAt names the code at addr. It prefers the enclosing function to a label within that function.
func (p *Program) symbolAt(addr uint64) string {
	if function, ok := p.FunctionAt(addr); ok {
		return function.Name
	}
	if label, ok := p.file.Symbols.At(addr); ok && p.covers(label, addr) {
		return label.Name
	}
	return Unknown
}

// FunctionAt returns the function symbol that covers an address as it was linked.
func (p *Program) FunctionAt(addr uint64) (elfload.Symbol, bool) {
	above := sort.Search(len(p.functions), func(i int) bool { return p.functions[i].Addr > addr })
	if above == 0 || !p.covers(p.functions[above-1], addr) {
		return elfload.Symbol{}, false
	}
	return p.functions[above-1], true
}

// covers reports whether addr belongs to s. No symbol reaches beyond its size or its segment.
func (p *Program) covers(s elfload.Symbol, addr uint64) bool {
	segment := p.segmentAt(addr)
	return segment >= 0 && p.segmentAt(s.Addr) == segment && (s.Size == 0 || addr-s.Addr < s.Size)
}
