package elfload

import (
	"debug/elf"
	"errors"
	"math"
)

var programHeaders = tableKind{"program header", 32, 56, maxSegments, "merge segments in the linker script"}

type programHeader struct {
	Segment
	kind     elf.ProgType
	fileSize uint64
}

func (f *fields) programHeader() programHeader {
	p := programHeader{kind: elf.ProgType(f.u32())}
	if f.xlen == 64 {
		p.Flags = elf.ProgFlag(f.u32())
	}
	p.Offset, p.VAddr, p.PAddr, p.fileSize, p.MemSize = f.word(), f.word(), f.word(), f.word(), f.word()
	if f.xlen == 32 {
		p.Flags = elf.ProgFlag(f.u32())
	}
	p.Align = f.word()
	return p
}

func (s *source) segments(h header) ([]Segment, error) {
	table, err := s.table(programHeaders, h.segments)
	if err != nil {
		return nil, err
	}
	var loads []programHeader
	for range h.segments.count {
		switch p := table.programHeader(); p.kind {
		case elf.PT_INTERP:
			return nil, errors.New("it is dynamically linked; link it with -static, for bare metal")
		case elf.PT_LOAD:
			if err := s.checkSegment(p); err != nil {
				return nil, err
			}
			loads = append(loads, p)
		}
	}
	if len(loads) == 0 {
		return nil, errors.New("it has no loadable segment; check the linker script")
	}
	return s.contents(loads)
}

func (s *source) checkSegment(p programHeader) error {
	if p.fileSize > p.MemSize {
		return damaged("the segment at %#x holds %d bytes but has room for %d", p.VAddr, p.fileSize, p.MemSize)
	}
	top := uint64(math.MaxUint64) >> (64 - s.xlen)
	if p.MemSize != 0 && p.MemSize-1 > top-p.VAddr || p.fileSize != 0 && p.fileSize-1 > top-p.PAddr {
		return damaged("the segment at %#x runs past the end of the address space", p.VAddr)
	}
	return s.check("segment", p.Offset, p.fileSize)
}

// contents reads all segments as one span, so that segments which share bytes
// of the file share memory too.
func (s *source) contents(loads []programHeader) ([]Segment, error) {
	start, end, total := s.size, uint64(0), uint64(0)
	for _, p := range loads {
		if p.fileSize != 0 {
			start, end, total = min(start, p.Offset), max(end, p.Offset+p.fileSize), total+p.fileSize
		}
	}
	start = min(start, end)
	if n := max(total, end-start); n > maxLoadBytes {
		return nil, overLimit("bytes to load", n, maxLoadBytes, "have the program read its data from a file")
	}
	span, err := s.read("segment", start, end-start)
	if err != nil {
		return nil, err
	}
	segments := make([]Segment, len(loads))
	for i, p := range loads {
		if p.fileSize != 0 {
			p.Data = span[p.Offset-start:][:p.fileSize:p.fileSize]
		}
		segments[i] = p.Segment
	}
	return segments, nil
}
