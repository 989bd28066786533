package elfload

import (
	"bytes"
	"debug/elf"
	"errors"
	"fmt"
)

const (
	headerSize32 = 52
	headerSize64 = 64
)

// header is the part of the ELF header that loading needs.
type header struct {
	kind               elf.Type
	machine            elf.Machine
	entry              uint64
	flags              Flags
	segments, sections extent
}

// header reads and checks the ELF header, and sets s.xlen from it.
func (s *source) header() (header, error) {
	p, err := s.read("header", 0, min(s.size, headerSize64))
	if err != nil {
		return header{}, err
	}
	if err := s.identify(p); err != nil {
		return header{}, err
	}

	var h header
	f := fields{p[elf.EI_NIDENT:], s.xlen}
	h.kind, h.machine = elf.Type(f.u16()), elf.Machine(f.u16())
	f.u32() // e_version
	h.entry, h.segments.offset, h.sections.offset = f.word(), f.word(), f.word()
	h.flags = Flags(f.u32())
	f.u16() // e_ehsize
	h.segments.entrySize, h.segments.count = uint64(f.u16()), uint64(f.u16())
	h.sections.entrySize, h.sections.count = uint64(f.u16()), uint64(f.u16())
	return h, h.check()
}

// identify checks e_ident, at the start of p.
func (s *source) identify(p []byte) error {
	if len(p) == 0 {
		return errors.New("it is empty; " + rebuild)
	}
	if !bytes.HasPrefix(p, []byte(elf.ELFMAG)) {
		return errors.New("it is not an ELF file; name the executable that the RISC-V linker wrote")
	}
	if err := s.check("header", 0, headerSize32); err != nil {
		return err
	}
	switch order := elf.Data(p[elf.EI_DATA]); order {
	case elf.ELFDATA2LSB:
	case elf.ELFDATA2MSB:
		return errors.New("it is big-endian; build it for little-endian RISC-V")
	default:
		return damaged("byte order %d is unknown", order)
	}
	switch class := elf.Class(p[elf.EI_CLASS]); class {
	case elf.ELFCLASS32:
		s.xlen = 32
		return nil
	case elf.ELFCLASS64:
		s.xlen = 64
		return s.check("header", 0, headerSize64)
	default:
		return damaged("class %d is neither 32-bit nor 64-bit", class)
	}
}

func (h header) check() error {
	switch {
	case h.machine != elf.EM_RISCV:
		return fmt.Errorf("it is built for %v, not RISC-V; compile it with a RISC-V compiler such as riscv64-unknown-elf-gcc", h.machine)
	case h.kind == elf.ET_REL:
		return errors.New("it is an object file, not an executable; link it first")
	// ET_DYN is accepted because firmware is often position-independent.
	case h.kind != elf.ET_EXEC && h.kind != elf.ET_DYN:
		return fmt.Errorf("its type is %v, not an executable; name the program that the linker wrote", h.kind)
	}
	return nil
}
