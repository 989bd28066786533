package elfload

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
)

const (
	maxAttributeBytes = 64 << 10

	tagFile = 1
	tagArch = 5
)

// arch returns Tag_RISCV_arch. The attribute is only advice, so a malformed section is
// treated as absent.
func (s *source) arch(h header, sections []section) string {
	offset, size := s.findAttributes(h, sections)
	if size == 0 {
		return ""
	}
	p, err := s.read("attributes", offset, min(size, maxAttributeBytes))
	if err != nil {
		return ""
	}
	return printable(archAttribute(fileAttributes(p)))
}

// findAttributes returns where the attributes are in the file. A file that was
// stripped of its section headers still has a program header for them.
func (s *source) findAttributes(h header, sections []section) (offset, size uint64) {
	if sec, ok := findSection(sections, elf.SHT_RISCV_ATTRIBUTES); ok {
		return sec.offset, sec.size
	}
	table, err := s.table(programHeaders, h.segments)
	if err != nil {
		return 0, 0
	}
	for range h.segments.count {
		if p := table.programHeader(); p.kind == elf.PT_RISCV_ATTRIBUTES {
			return p.Offset, p.fileSize
		}
	}
	return 0, 0
}

// fileAttributes returns the tag-value pairs that vendor "riscv" gives for the
// whole file.
func fileAttributes(p []byte) []byte {
	// The first byte is the version of the format.
	p, ok := bytes.CutPrefix(p, []byte("A"))
	for ok {
		var vendor []byte
		vendor, p, ok = cutRecord(p, 0)
		if rest, ours := bytes.CutPrefix(vendor, []byte("riscv\x00")); ours && len(rest) > 0 && rest[0] == tagFile {
			pairs, _, _ := cutRecord(rest, 1)
			return pairs
		}
	}
	return nil
}

// cutRecord splits off a record that starts with tagSize bytes and then its own
// total length, in 32 bits.
func cutRecord(p []byte, tagSize int) (body, rest []byte, ok bool) {
	head := tagSize + 4
	if len(p) < head {
		return nil, nil, false
	}
	n := int(binary.LittleEndian.Uint32(p[tagSize:]))
	if n < head || n > len(p) {
		return nil, nil, false
	}
	return p[head:n], p[n:], true
}

// archAttribute returns the value of Tag_RISCV_arch among tag-value pairs. Odd tags have
// strings for values, and even tags have numbers.
func archAttribute(pairs []byte) []byte {
	for {
		tag, n := binary.Uvarint(pairs)
		if n <= 0 {
			return nil
		}
		pairs = pairs[n:]
		if tag%2 == 0 {
			_, n = binary.Uvarint(pairs)
			if n <= 0 {
				return nil
			}
			pairs = pairs[n:]
			continue
		}
		text, rest, _ := bytes.Cut(pairs, []byte{0})
		if tag == tagArch {
			return text
		}
		pairs = rest
	}
}
