package board

import (
	"bytes"
	"debug/elf"
	"encoding/binary"

	"github.com/rvsim-project/rvsim/elfload"
)

// WithoutHeadersBelowRAM returns a copy of f without the headers and notes that it would
// load below RAM. Given only -Ttext, a linker puts the ELF headers in the page before the
// code, or together with the build ID at the linker's default address. Code and data stay
// wherever they are.
func WithoutHeadersBelowRAM(f *elfload.File) *elfload.File {
	trimmed := *f
	trimmed.Segments = nil
	for _, s := range f.Segments {
		if s.PAddr < ramBase {
			described, below := descriptionSize(s, f.XLEN), ramBase-s.PAddr
			if described == s.MemSize {
				continue
			}
			if described > 0 && described <= below && below <= uint64(len(s.Data)) && isPadding(s.Data[described:below]) {
				s.Offset, s.VAddr, s.PAddr = s.Offset+below, s.VAddr+below, ramBase
				s.Data, s.MemSize = s.Data[below:], s.MemSize-below
			}
		}
		trimmed.Segments = append(trimmed.Segments, s)
	}
	return &trimmed
}

func isPadding(data []byte) bool { return len(bytes.TrimLeft(data, "\x00")) == 0 }

// descriptionSize returns how many bytes at the start of a segment are the
// file's headers and the linker's notes.
func descriptionSize(s elfload.Segment, xlen int) (size uint64) {
	if s.Offset == 0 {
		size = headersSize(s.Data, xlen)
	}
	for size < uint64(len(s.Data)) {
		note := noteSize(s.Data[size:])
		if note == 0 {
			break
		}
		size += note
	}
	return min(size, uint64(len(s.Data)))
}

// headersSize returns the size of the ELF header and the program headers that follow it,
// or 0 if the file does not start with those.
func headersSize(file []byte, xlen int) uint64 {
	var h elf.Header64
	var err error
	if xlen == 64 {
		_, err = binary.Decode(file, binary.LittleEndian, &h)
	} else {
		var narrow elf.Header32
		_, err = binary.Decode(file, binary.LittleEndian, &narrow)
		h.Ehsize, h.Phoff, h.Phnum, h.Phentsize = narrow.Ehsize, uint64(narrow.Phoff), narrow.Phnum, narrow.Phentsize
	}
	if err != nil || h.Phoff != uint64(h.Ehsize) {
		return 0
	}
	return h.Phoff + uint64(h.Phnum)*uint64(h.Phentsize)
}

// noteSize returns the size of the GNU note that data starts with, or 0.
func noteSize(data []byte) uint64 {
	const owner = "GNU\x00"
	var note struct {
		OwnerSize, ContentSize, Type uint32
		Owner                        [len(owner)]byte
	}
	n, err := binary.Decode(data, binary.LittleEndian, &note)
	if err != nil || int(note.OwnerSize) != len(owner) || string(note.Owner[:]) != owner {
		return 0
	}
	return uint64(n) + alignUp(uint64(note.ContentSize), 4)
}
