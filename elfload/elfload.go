// Package elfload reads RISC-V ELF executables: their segments, symbols and the ISA that
// they were built for.
//
// Files are untrusted. Package debug/elf may panic on malformed input and inflates
// compressed sections, so only its constants are used here. Nothing is allocated for a
// size that the file claims but does not hold.
package elfload

import (
	"debug/elf"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// These are the limits on what Open accepts.
const (
	// A large file is mostly debug information, which is never read.
	maxFileSize = 16 << 30
	// maxLoadBytes bounds the contents of all segments together.
	maxLoadBytes   = 1 << 30
	maxStringBytes = 256 << 20
	maxSegments    = 4096
	maxSections    = 1 << 20
	maxSymbols     = 2 << 20
	// Longer names are cut to maxSymbolLength.
	maxSymbolLength = 4096
)

// File is an executable, read whole: it holds no open file.
type File struct {
	// XLEN is 32 or 64, from the ELF class.
	XLEN  int
	Entry uint64
	Flags Flags
	// Arch is Tag_RISCV_arch, such as "rv32i2p1_m2p0". It is empty if the file has none.
	Arch string
	// Segments holds the PT_LOAD entries, in file order.
	Segments []Segment
	// Symbols is never nil, but is empty in a stripped file.
	Symbols *Symbols
	// Movable means that the file is position-independent and starts at 0, as OpenSBI does.
	Movable bool
}

// Segment is one loadable part of a File.
type Segment struct {
	// Offset is the position of Data in the file.
	Offset       uint64
	VAddr, PAddr uint64
	Data         []byte
	// MemSize is at least len(Data). The bytes after Data are zero.
	MemSize uint64
	Flags   elf.ProgFlag
	Align   uint64
}

func (s Segment) hasCodeAtZero() bool {
	return s.VAddr == 0 && s.Offset != 0 && s.Flags&elf.PF_X != 0
}

// Flags is the e_flags word of the RISC-V psABI.
type Flags uint32

// These are the fields of e_flags.
const (
	flagRVC           = 0x1
	flagFloatABI      = 0x6
	flagFloatABIShift = 1
	flagRVE           = 0x8
)

// RVC reports whether the code may hold compressed instructions.
func (f Flags) RVC() bool { return f&flagRVC != 0 }

// RVE reports whether the code follows the 16-register ABI.
func (f Flags) RVE() bool { return f&flagRVE != 0 }

// FloatABI returns the width of the floating-point registers that carry
// arguments: 32, 64 or 128, or 0 for the soft-float ABI.
func (f Flags) FloatABI() int { return [...]int{0, 32, 64, 128}[f&flagFloatABI>>flagFloatABIShift] }

// Open reads the executable at path. An error is one line that names the file,
// the cause and the remedy.
func Open(path string) (*File, error) {
	f, err := open(path)
	if err != nil {
		return nil, fmt.Errorf("cannot load '%s': %w", plain.Line(path), err)
	}
	return f, nil
}

func open(path string) (*File, error) {
	// Stat comes first because opening a named pipe would wait for a writer.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, accessError(err)
	case info.IsDir():
		return nil, errors.New("it is a directory; name an ELF file inside it")
	case !info.Mode().IsRegular():
		return nil, errors.New("it is a pipe or a device; save the program to a file and name that")
	}
	r, err := os.Open(path)
	if err != nil {
		return nil, accessError(err)
	}
	defer r.Close()
	return parse(r, info.Size())
}

// accessError drops the path from err, since Open names it, and adds a remedy.
func accessError(err error) error {
	err = plain.Cause(err)
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("%w; make the file readable", err)
	}
	return fmt.Errorf("%w; check the path", err)
}

func parse(r io.ReaderAt, size int64) (*File, error) {
	if size > maxFileSize {
		return nil, overLimit("bytes", uint64(size), maxFileSize, stripDebug)
	}
	src := &source{r: r, size: uint64(size)}
	h, err := src.header()
	if err != nil {
		return nil, err
	}
	f := &File{XLEN: src.xlen, Entry: h.entry, Flags: h.flags}
	f.Segments, err = src.segments(h)
	if err != nil {
		return nil, err
	}
	if h.kind == elf.ET_DYN && h.entry == 0 {
		// A library has its own ELF header at address 0, where firmware has code.
		f.Movable = slices.ContainsFunc(f.Segments, Segment.hasCodeAtZero)
		if !f.Movable {
			return nil, errors.New("it is a shared library, not an executable; link a program with -static")
		}
	}
	sections, err := src.sections(h)
	if err != nil {
		return nil, err
	}
	f.Symbols, err = src.symbols(sections)
	if err != nil {
		return nil, err
	}
	f.Arch = src.arch(h, sections)
	return f, nil
}

// SignExtended returns a 32-bit file with every address widened as a signed
// number, which is how an RV64 processor sees it. A 64-bit file is returned as is.
func (f *File) SignExtended() *File {
	if f.XLEN != 32 {
		return f
	}
	return f.withAddresses(func(addr uint64) uint64 { return uint64(int32(addr)) })
}

// Moved returns a Movable file as if it had been linked at base.
func (f *File) Moved(base uint64) *File {
	return f.withAddresses(func(addr uint64) uint64 { return addr + base })
}

func (f *File) withAddresses(change func(uint64) uint64) *File {
	g := *f
	g.Entry = change(f.Entry)
	g.Segments = slices.Clone(f.Segments)
	for i, s := range f.Segments {
		g.Segments[i].VAddr, g.Segments[i].PAddr = change(s.VAddr), change(s.PAddr)
	}
	g.Symbols = &Symbols{all: slices.Clone(f.Symbols.all)}
	for i, s := range f.Symbols.all {
		g.Symbols.all[i].Addr = change(s.Addr)
	}
	return &g
}
