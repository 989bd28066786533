package elfload

import (
	"debug/elf"
	"strings"
)

var symbolEntries = tableKind{"symbol", elf.Sym32Size, elf.Sym64Size, maxSymbols, stripDebug}

type symbolEntry struct {
	name        uint32
	value, size uint64
	info        uint8
	section     elf.SectionIndex
}

func (f *fields) symbolEntry() symbolEntry {
	e := symbolEntry{name: f.u32()}
	if f.xlen == 32 {
		e.value, e.size = f.word(), f.word()
	}
	e.info = f.u8()
	f.u8() // st_other
	e.section = elf.SectionIndex(f.u16())
	if f.xlen == 64 {
		e.value, e.size = f.word(), f.word()
	}
	return e
}

// defined reports whether e gives a name to a value. A thread-local symbol does
// not: it is an offset from tp.
func (e symbolEntry) defined() bool {
	kind := elf.ST_TYPE(e.info)
	return e.section != elf.SHN_UNDEF && (kind == elf.STT_NOTYPE || kind == elf.STT_OBJECT || kind == elf.STT_FUNC)
}

func (s *source) symbols(sections []section) (*Symbols, error) {
	symtab, ok := findSection(sections, elf.SHT_SYMTAB)
	if !ok {
		return &Symbols{}, nil
	}
	count := symtab.size / s.entrySize(symbolEntries)
	table, err := s.table(symbolEntries, extent{symtab.offset, count, symtab.entrySize})
	if err != nil {
		return nil, err
	}
	names, err := s.stringTable(sections, symtab.link)
	if err != nil {
		return nil, err
	}
	all := make([]symbol, 0, count)
	for range count {
		e := table.symbolEntry()
		name := nameAt(names, e.name)
		if !e.defined() || name == "" || isMappingSymbol(name) {
			continue
		}
		all = append(all, symbol{
			Symbol:   Symbol{Name: name, Addr: e.value, Size: e.size},
			function: elf.ST_TYPE(e.info) == elf.STT_FUNC,
			global:   elf.ST_BIND(e.info) != elf.STB_LOCAL,
			absolute: e.section == elf.SHN_ABS,
		})
	}
	return &Symbols{all: all}, nil
}

func (s *source) stringTable(sections []section, index uint32) (string, error) {
	if int(index) >= len(sections) {
		return "", damaged("its symbols' names are in section %d of %d", index, len(sections))
	}
	strtab := sections[index]
	if strtab.size > maxStringBytes {
		return "", overLimit("bytes of symbol names", strtab.size, maxStringBytes, stripDebug)
	}
	p, err := s.read("string table", strtab.offset, strtab.size)
	return printable(p), err
}

// printable replaces the control characters in p, other than NUL, so that a
// name can neither forge a line of a trace nor drive a terminal.
func printable(p []byte) string {
	for i, c := range p {
		if c != 0 && c < ' ' || c == 0x7f {
			p[i] = '?'
		}
	}
	return string(p)
}

func nameAt(names string, offset uint32) string {
	rest := names[min(int(offset), len(names)):]
	name, _, _ := strings.Cut(rest[:min(len(rest), maxSymbolLength)], "\x00")
	return name
}

// isMappingSymbol recognises the psABI's markers for code and data: $x, $d,
// either with a suffix after a dot, and $x followed by an ISA string.
func isMappingSymbol(name string) bool {
	base, _, _ := strings.Cut(name, ".")
	return base == "$x" || base == "$d" || strings.HasPrefix(base, "$xrv")
}
