package elfload

import (
	"encoding/binary"
	"fmt"
	"io"
)

// These are the remedies that several errors share.
const (
	rebuild    = "build or copy it again"
	stripDebug = "make it smaller, for example with strip"
)

// source is a file being parsed. All reads go through it, to be checked against
// the file's size.
type source struct {
	r    io.ReaderAt
	size uint64
	xlen int
}

// check fails unless the file holds n bytes at offset.
func (s *source) check(what string, offset, n uint64) error {
	if n != 0 && (offset > s.size || n > s.size-offset) {
		return fmt.Errorf("it is truncated: its %s needs %d bytes at offset %d, but the file has %d; %s",
			what, n, offset, s.size, rebuild)
	}
	return nil
}

func (s *source) read(what string, offset, n uint64) ([]byte, error) {
	if err := s.check(what, offset, n); err != nil || n == 0 {
		return nil, err
	}
	p := make([]byte, n)
	if got, err := s.r.ReadAt(p, int64(offset)); got < len(p) {
		return nil, fmt.Errorf("reading its %s failed: %w; %s", what, err, rebuild)
	}
	return p, nil
}

// extent is where a table of fixed-size entries lies in the file.
type extent struct{ offset, count, entrySize uint64 }

// tableKind describes one of ELF's tables.
type tableKind struct {
	entry          string
	size32, size64 uint64
	limit          uint64
	// remedy is the advice for a table that is over the limit.
	remedy string
}

func (s *source) entrySize(kind tableKind) uint64 {
	if s.xlen == 32 {
		return kind.size32
	}
	return kind.size64
}

// table reads a whole table. The caller takes exactly e.count entries from it.
func (s *source) table(kind tableKind, e extent) (*fields, error) {
	if want := s.entrySize(kind); e.count != 0 && e.entrySize != want {
		return nil, damaged("a %s takes %d bytes, not %d", kind.entry, e.entrySize, want)
	}
	if e.count > kind.limit {
		return nil, overLimit(kind.entry+"s", e.count, kind.limit, kind.remedy)
	}
	p, err := s.read(kind.entry+" table", e.offset, e.count*e.entrySize)
	return &fields{p, s.xlen}, err
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("it is damaged: %s; %s", fmt.Sprintf(format, args...), rebuild)
}

func overLimit(unit string, n, limit uint64, remedy string) error {
	return fmt.Errorf("it has %d %s, over the limit of %d; %s", n, unit, limit, remedy)
}

// fields yields the consecutive little-endian fields of ELF structures.
type fields struct {
	rest []byte
	xlen int
}

func (f *fields) next(n int) []byte {
	p := f.rest[:n]
	f.rest = f.rest[n:]
	return p
}

func (f *fields) u8() uint8   { return f.next(1)[0] }
func (f *fields) u16() uint16 { return binary.LittleEndian.Uint16(f.next(2)) }
func (f *fields) u32() uint32 { return binary.LittleEndian.Uint32(f.next(4)) }

// word reads a field as wide as an address.
func (f *fields) word() uint64 {
	if f.xlen == 32 {
		return uint64(f.u32())
	}
	return binary.LittleEndian.Uint64(f.next(8))
}
