package elfload

import "debug/elf"

var sectionHeaders = tableKind{"section header", 40, 64, maxSections, stripDebug}

type section struct {
	kind                    elf.SectionType
	link                    uint32
	offset, size, entrySize uint64
}

func (f *fields) section() section {
	var s section
	f.u32() // sh_name
	s.kind = elf.SectionType(f.u32())
	f.word() // sh_flags
	f.word() // sh_addr
	s.offset, s.size, s.link = f.word(), f.word(), f.u32()
	f.u32()  // sh_info
	f.word() // sh_addralign
	s.entrySize = f.word()
	return s
}

func (s *source) sections(h header) ([]section, error) {
	e := h.sections
	if e.offset == 0 {
		return nil, nil
	}
	if e.count == 0 {
		// There are too many sections for e_shnum, so the first entry holds the count.
		first, err := s.table(sectionHeaders, extent{e.offset, 1, e.entrySize})
		if err != nil {
			return nil, err
		}
		e.count = first.section().size
	}
	table, err := s.table(sectionHeaders, e)
	if err != nil {
		return nil, err
	}
	sections := make([]section, e.count)
	for i := range sections {
		sections[i] = table.section()
	}
	return sections, nil
}

func findSection(sections []section, kind elf.SectionType) (section, bool) {
	for _, s := range sections {
		if s.kind == kind {
			return s, true
		}
	}
	return section{}, false
}
