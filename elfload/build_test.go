package elfload

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
)

// draft describes an ELF file by debug/elf's structures, so that tests can corrupt any
// field. The 64-bit forms are narrowed for a 32-bit file.
type draft struct {
	xlen       int
	header     elf.Header64
	programs   []elf.Prog64
	symbols    []draftSymbol
	attributes string
	// editSections may change the section headers, which are null, symtab, strtab and attributes.
	editSections func(sections []elf.Section64)
}

type draftSymbol struct {
	name        string
	value, size uint64
	kind        elf.SymType
	bind        elf.SymBind
	section     elf.SectionIndex
}

const (
	codeOffset = 0x400
	code       = "codedata"
)

func newDraft(xlen int) *draft {
	d := &draft{
		xlen:   xlen,
		header: elf.Header64{Type: uint16(elf.ET_EXEC), Machine: uint16(elf.EM_RISCV), Version: 1, Entry: 0x8000_0000},
		programs: []elf.Prog64{
			{Type: uint32(elf.PT_LOAD), Flags: uint32(elf.PF_R | elf.PF_X), Off: codeOffset, Vaddr: 0x8000_0000, Paddr: 0x8000_0000, Filesz: 4, Memsz: 4, Align: 0x400},
			{Type: uint32(elf.PT_NOTE)},
			{Type: uint32(elf.PT_LOAD), Flags: uint32(elf.PF_R | elf.PF_W), Off: codeOffset + 4, Vaddr: 0x2000, Paddr: 0x1000, Filesz: 4, Memsz: 0x100, Align: 4},
		},
		symbols: []draftSymbol{{"_start", 0x8000_0000, 4, elf.STT_FUNC, elf.STB_GLOBAL, 1}},
	}
	copy(d.header.Ident[:], elf.ELFMAG+string([]byte{byte(xlen / 32), byte(elf.ELFDATA2LSB), 1}))
	return d
}

func (d *draft) encode(p []byte, narrow, wide any) []byte {
	if d.xlen == 32 {
		wide = narrow
	}
	p, _ = binary.Append(p, binary.LittleEndian, wide)
	return p
}

func (d *draft) size(narrow, wide any) uint16 { return uint16(len(d.encode(nil, narrow, wide))) }

func (d *draft) symbolTables() (symtab, strtab []byte) {
	symtab, strtab = d.encode(nil, elf.Sym32{}, elf.Sym64{}), []byte{0}
	for _, s := range d.symbols {
		name, info := uint32(len(strtab)), elf.ST_INFO(s.bind, s.kind)
		strtab = append(append(strtab, s.name...), 0)
		symtab = d.encode(symtab,
			elf.Sym32{Name: name, Value: uint32(s.value), Size: uint32(s.size), Info: info, Shndx: uint16(s.section)},
			elf.Sym64{Name: name, Value: s.value, Size: s.size, Info: info, Shndx: uint16(s.section)})
	}
	return symtab, strtab
}

func (d *draft) bytes() []byte {
	file := append(make([]byte, codeOffset), code...)
	sections := []elf.Section64{{}}
	add := func(s elf.Section64, data []byte) {
		s.Off, s.Size = uint64(len(file)), uint64(len(data))
		sections, file = append(sections, s), append(file, data...)
	}
	symtab, strtab := d.symbolTables()
	add(elf.Section64{Type: uint32(elf.SHT_SYMTAB), Link: 2, Entsize: uint64(d.size(elf.Sym32{}, elf.Sym64{}))}, symtab)
	add(elf.Section64{Type: uint32(elf.SHT_STRTAB)}, strtab)
	add(elf.Section64{Type: uint32(elf.SHT_RISCV_ATTRIBUTES)}, []byte(d.attributes))

	h := d.header
	h.Phoff, h.Phentsize = uint64(d.size(elf.Header32{}, h)), h.Phentsize+d.size(elf.Prog32{}, elf.Prog64{})
	h.Phnum += uint16(len(d.programs))
	h.Shoff, h.Shentsize = uint64(len(file)), d.size(elf.Section32{}, elf.Section64{})
	if d.editSections != nil {
		d.editSections(sections)
	}
	if sections[0].Size == 0 {
		h.Shnum = uint16(len(sections))
	}
	for _, s := range sections {
		file = d.encode(file, elf.Section32{Type: s.Type, Off: uint32(s.Off), Size: uint32(s.Size), Link: s.Link, Entsize: uint32(s.Entsize)}, s)
	}
	copy(file, d.headers(h))
	return file
}

func (d *draft) headers(h elf.Header64) []byte {
	p := d.encode(nil, elf.Header32{
		Ident: h.Ident, Type: h.Type, Machine: h.Machine, Version: h.Version, Entry: uint32(h.Entry), Flags: h.Flags,
		Phoff: uint32(h.Phoff), Phentsize: h.Phentsize, Phnum: h.Phnum, Shoff: uint32(h.Shoff), Shentsize: h.Shentsize, Shnum: h.Shnum,
	}, h)
	for _, s := range d.programs {
		p = d.encode(p, elf.Prog32{
			Type: s.Type, Flags: s.Flags, Off: uint32(s.Off), Vaddr: uint32(s.Vaddr), Paddr: uint32(s.Paddr),
			Filesz: uint32(s.Filesz), Memsz: uint32(s.Memsz), Align: uint32(s.Align),
		}, s)
	}
	return p
}

func parseBytes(p []byte) (*File, error) { return parse(bytes.NewReader(p), int64(len(p))) }
