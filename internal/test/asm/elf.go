package asm

import (
	"debug/elf"
	"encoding/binary"
	"maps"
	"slices"
)

const pageSize = 4096

// ELF returns the image as an executable file, with its labels as symbols.
// Every segment is readable, writable and executable.
func (im *Image) ELF() []byte {
	w := &elfWriter{Image: im, names: []byte{0}, sections: []elf.Section64{{}}}
	w.file = make([]byte, len(w.header(0))+len(im.Segments)*w.sizeOf(elf.Prog32{}, elf.Prog64{}))
	var programs []byte
	for _, s := range im.Segments {
		programs = append(programs, w.addSegment(s)...)
	}
	w.addSymbols()
	w.pad(8, 0)
	copy(w.file, append(w.header(len(w.file)), programs...))
	for _, s := range w.sections {
		w.file = append(w.file, w.either(elf.Section32{
			Name: s.Name, Type: s.Type, Flags: uint32(s.Flags), Addr: uint32(s.Addr), Off: uint32(s.Off),
			Size: uint32(s.Size), Link: s.Link, Info: s.Info, Entsize: uint32(s.Entsize),
		}, s)...)
	}
	return w.file
}

type elfWriter struct {
	*Image
	file []byte
	// names is the one string table, which serves both sections and symbols.
	names    []byte
	sections []elf.Section64
}

// either serialises whichever of two records suits the image's ELF class.
func (w *elfWriter) either(rv32, rv64 any) []byte {
	record := rv64
	if w.XLEN == 32 {
		record = rv32
	}
	p, _ := binary.Append(nil, binary.LittleEndian, record) // This cannot fail, as ELF records have a fixed size.
	return p
}

func (w *elfWriter) sizeOf(rv32, rv64 any) int { return len(w.either(rv32, rv64)) }

// pad extends the file until its length equals like, modulo modulus.
func (w *elfWriter) pad(modulus, like uint64) {
	w.file = append(w.file, make([]byte, (like-uint64(len(w.file)))%modulus)...)
}

func (w *elfWriter) name(text string) uint32 {
	at := len(w.names)
	w.names = append(append(w.names, text...), 0)
	return uint32(at)
}

func (w *elfWriter) addSection(s elf.Section64, data []byte) {
	s.Off, s.Size = uint64(len(w.file)), uint64(len(data))
	w.sections = append(w.sections, s)
	w.file = append(w.file, data...)
}

// addSegment appends a segment to the file, and returns its program header.
func (w *elfWriter) addSegment(s Segment) []byte {
	w.pad(pageSize, s.Addr)
	p := elf.Prog64{
		Type: uint32(elf.PT_LOAD), Flags: uint32(elf.PF_R | elf.PF_W | elf.PF_X), Off: uint64(len(w.file)),
		Vaddr: s.Addr, Paddr: s.Addr, Filesz: uint64(len(s.Data)), Memsz: uint64(len(s.Data)), Align: pageSize,
	}
	w.addSection(elf.Section64{
		Name: w.name(".text"), Type: uint32(elf.SHT_PROGBITS), Addr: s.Addr,
		Flags: uint64(elf.SHF_ALLOC | elf.SHF_WRITE | elf.SHF_EXECINSTR),
	}, s.Data)
	return w.either(elf.Prog32{
		Type: p.Type, Flags: p.Flags, Off: uint32(p.Off), Vaddr: uint32(p.Vaddr), Paddr: uint32(p.Paddr),
		Filesz: uint32(p.Filesz), Memsz: uint32(p.Memsz), Align: pageSize,
	}, p)
}

func (w *elfWriter) addSymbols() {
	table := w.either(elf.Sym32{}, elf.Sym64{})
	entrySize := uint64(len(table))
	for _, label := range slices.Sorted(maps.Keys(w.Symbols)) {
		addr := w.Symbols[label]
		s := elf.Sym64{Name: w.name(label), Info: elf.ST_INFO(elf.STB_GLOBAL, elf.STT_NOTYPE), Shndx: w.sectionAt(addr), Value: addr}
		table = append(table, w.either(elf.Sym32{Name: s.Name, Info: s.Info, Shndx: s.Shndx, Value: uint32(addr)}, s)...)
	}
	w.pad(8, 0)
	w.addSection(elf.Section64{
		Name: w.name(".symtab"), Type: uint32(elf.SHT_SYMTAB), Link: uint32(len(w.sections) + 1), Info: 1, Entsize: entrySize,
	}, table)
	strtab := elf.Section64{Name: w.name(".strtab"), Type: uint32(elf.SHT_STRTAB)}
	w.addSection(strtab, w.names)
}

func (w *elfWriter) sectionAt(addr uint64) uint16 {
	for i, s := range slices.Backward(w.Segments) {
		if s.Addr <= addr && addr <= s.End() {
			return uint16(i + 1)
		}
	}
	return uint16(elf.SHN_ABS)
}

func (w *elfWriter) header(sectionsAt int) []byte {
	size := w.sizeOf(elf.Header32{}, elf.Header64{})
	h := elf.Header64{
		Ident: [elf.EI_NIDENT]byte{0x7f, 'E', 'L', 'F', byte(w.XLEN / 32), byte(elf.ELFDATA2LSB), byte(elf.EV_CURRENT)},
		Type:  uint16(elf.ET_EXEC), Machine: uint16(elf.EM_RISCV), Version: uint32(elf.EV_CURRENT),
		Entry: w.Entry, Phoff: uint64(size), Shoff: uint64(sectionsAt), Flags: w.Flags, Ehsize: uint16(size),
		Phentsize: uint16(w.sizeOf(elf.Prog32{}, elf.Prog64{})), Phnum: uint16(len(w.Segments)),
		Shentsize: uint16(w.sizeOf(elf.Section32{}, elf.Section64{})), Shnum: uint16(len(w.sections)),
		Shstrndx: uint16(len(w.sections) - 1),
	}
	return w.either(elf.Header32{
		Ident: h.Ident, Type: h.Type, Machine: h.Machine, Version: h.Version,
		Entry: uint32(h.Entry), Phoff: uint32(h.Phoff), Shoff: uint32(h.Shoff), Flags: h.Flags, Ehsize: h.Ehsize,
		Phentsize: h.Phentsize, Phnum: h.Phnum, Shentsize: h.Shentsize, Shnum: h.Shnum, Shstrndx: h.Shstrndx,
	}, h)
}
