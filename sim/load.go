package sim

import (
	"fmt"
	"slices"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/attach/board"
	"github.com/rvsim-project/rvsim/trace"
)

// A LoadOption changes what [Machine.Load] does.
type LoadOption func(*loadOptions)

type loadOptions struct {
	noEntry, virtual, signExtend, symbolsOnly bool
	file                                      *elfload.File
}

// NoEntry makes Load leave the PC as it is.
func NoEntry() LoadOption { return func(o *loadOptions) { o.noEntry = true } }

// VirtualAddresses makes Load put each segment at its virtual address instead of its physical
// one.
func VirtualAddresses() LoadOption { return func(o *loadOptions) { o.virtual = true } }

// SignExtend lets an RV64 processor load a 32-bit file, whose addresses are then
// sign-extended.
func SignExtend() LoadOption { return func(o *loadOptions) { o.signExtend = true } }

// SymbolsOnly makes Load take only the file's symbols, and change neither memory nor the PC.
func SymbolsOnly() LoadOption { return func(o *loadOptions) { o.symbolsOnly = true } }

// AlreadyRead makes Load use f instead of reading the file, so that the path serves only as
// its name. Several machines may share f.
func AlreadyRead(f *elfload.File) LoadOption { return func(o *loadOptions) { o.file = f } }

// Load reads an ELF executable into memory, notes its symbols, and sets the PC to its entry
// point unless the startaddress override is given.
//
// Load every file before the first instruction runs, because that is when semihosting and the
// signature dump look up their symbols.
func (m *Machine) Load(path string, options ...LoadOption) error {
	var o loadOptions
	for _, option := range options {
		option(&o)
	}
	f := o.file
	if f == nil {
		var err error
		f, err = elfload.Open(path)
		if err != nil {
			return err
		}
	}
	widen := o.signExtend && f.XLEN < m.XLEN()
	if !o.symbolsOnly {
		if err := m.checkAndLog(path, f, widen); err != nil {
			return err
		}
	}
	if widen {
		f = f.SignExtended()
	}
	if m.config.Board != nil {
		f = board.WithoutHeadersBelowRAM(f)
	}
	if !o.symbolsOnly {
		if err := m.install(path, f, o, widen); err != nil {
			return err
		}
		m.hosted.Add(path, f, !o.noEntry)
		if m.config.Board != nil {
			m.OnReset(func() {
				if err := m.install(path, f, o, widen); err != nil {
					m.Fail(err)
				}
			})
		}
	}
	m.symbols = append(m.symbols, f.Symbols)
	return nil
}

// install puts a file in memory and the PC at its entry.
func (m *Machine) install(path string, f *elfload.File, o loadOptions, widened bool) error {
	if err := m.writeSegments(f, o.virtual, widened); err != nil {
		return fmt.Errorf("cannot load '%s': %w", path, err)
	}
	if !o.noEntry && !m.settings.startAddress.given {
		m.SetPC(f.Entry)
	}
	return nil
}

// checkAndLog checks that the processor suits a file, and logs its segments.
func (m *Machine) checkAndLog(path string, f *elfload.File, widen bool) error {
	var warning string
	if !widen {
		var err error
		warning, err = m.settings.checkProgram(path, f)
		if err != nil {
			return err
		}
	}
	m.logSegments(path, f)
	if warning != "" {
		m.log(trace.Warning, "ELF_ISA", "%s", warning)
	}
	return nil
}

// writeSegments copies a file's segments into physical memory.
func (m *Machine) writeSegments(f *elfload.File, virtual, widened bool) error {
	top := uint64(1) << m.settings.hart.AddressBits
	address := func(s elfload.Segment) uint64 {
		addr := s.PAddr
		if virtual {
			addr = s.VAddr
		}
		if widened && int64(addr) < 0 {
			addr &= top - 1 // The sign fills only the address bits that exist.
		}
		return addr
	}
	// Zeros go first. In a ROM image, the load address of one segment's zeros
	// is often that of the next segment's data.
	for _, s := range f.Segments {
		if addr := address(s); addr < top && s.MemSize > uint64(len(s.Data)) {
			m.mem.Zero(addr, min(s.MemSize, top-addr))
		}
	}
	for _, s := range f.Segments {
		addr, size := address(s), uint64(len(s.Data))
		if size == 0 {
			continue
		}
		if addr >= top || size > top-addr {
			return fmt.Errorf("its segment at %#x lies beyond physical memory, which ends at %#x; link it lower, or check --addressbits and --elfusevma", addr, top-1)
		}
		if err := m.WritePhysical(addr, s.Data); err != nil {
			return err
		}
	}
	return nil
}

// Symbol returns the address of a symbol, which may be a local one. If several
// loaded files define it, the last wins.
func (m *Machine) Symbol(name string) (addr uint64, ok bool) {
	for _, table := range slices.Backward(m.symbols) {
		if s, ok := table.Lookup(name); ok {
			return s.Addr, true
		}
	}
	return 0, false
}

// SymbolAt returns the nearest symbol at or below addr, and the distance from it.
func (m *Machine) SymbolAt(addr uint64) (name string, offset uint64, ok bool) {
	for _, table := range m.symbols {
		if s, found := table.At(addr); found && (!ok || addr-s.Addr <= offset) {
			name, offset, ok = s.Name, addr-s.Addr, true
		}
	}
	return name, offset, ok
}
