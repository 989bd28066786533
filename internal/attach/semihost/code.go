package semihost

import (
	"bytes"
	"encoding/binary"
	"iter"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// code is the executable segments of the loaded files, at their virtual addresses. Guest
// memory cannot serve instead, because start-up code may not yet have copied the segments
// there.
type code struct {
	xlen    int
	decoder *codec.Decoder
	// Where segments overlap, the later one counts.
	segments []elfload.Segment
}

// at decodes the instruction at pc, if a segment holds one.
func (c code) at(pc uint64) (isa.Inst, bool) {
	for i := len(c.segments) - 1; i >= 0; i-- {
		s := &c.segments[i]
		if offset := pc - s.VAddr; offset < uint64(len(s.Data)) {
			var raw [4]byte
			copy(raw[:], s.Data[offset:])
			return c.decoder.Decode(binary.LittleEndian.Uint32(raw[:])), true
		}
	}
	return isa.Inst{}, false
}

// from yields up to count instructions in address order, ignoring jumps.
func (c code) from(pc uint64, count int) iter.Seq[isa.Inst] {
	return func(yield func(isa.Inst) bool) {
		for range count {
			in, ok := c.at(pc)
			if !ok || !yield(in) {
				return
			}
			pc += in.Size()
		}
	}
}

// find yields the addresses at which an instruction's encoding occurs. To bound the work
// on any file, it gives up after more matches than any C library has.
func (c code) find(encoding string) iter.Seq[uint64] {
	const maxMatches = 256
	return func(yield func(uint64) bool) {
		matches := 0
		for _, s := range c.segments {
			_, rest, found := bytes.Cut(s.Data, []byte(encoding))
			for ; found && matches < maxMatches; matches++ {
				addr := s.VAddr + uint64(len(s.Data)-len(rest)-len(encoding))
				if addr%2 == 0 && !yield(addr) {
					return
				}
				_, rest, found = bytes.Cut(rest, []byte(encoding))
			}
		}
	}
}
