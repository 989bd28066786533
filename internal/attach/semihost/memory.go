package semihost

import (
	"bytes"
	"encoding/binary"
	"math"
)

// maxPath is the most bytes that a file name may have, including its final NUL.
const maxPath = 4096

// memory is the guest's virtual or physical address space. Its methods fail
// with EFAULT for a range that is unmapped or that wraps around.
type memory struct {
	readBytes, writeBytes func(addr uint64, p []byte) error
	xlen                  int
}

func (m memory) wordSize() int { return m.xlen / 8 }

// top returns the highest address, which is also the mask of a word.
func (m memory) top() uint64 { return math.MaxUint64 >> (64 - m.xlen) }

// signed interprets the low XLEN bits of v.
func (m memory) signed(v uint64) int64 { return int64(v<<(64-m.xlen)) >> (64 - m.xlen) }

func (m memory) holds(addr, n uint64) bool {
	return n == 0 || addr <= m.top() && n-1 <= m.top()-addr
}

func (m memory) read(addr uint64, p []byte) error {
	if !m.holds(addr, uint64(len(p))) {
		return eFAULT
	}
	if err := m.readBytes(addr, p); err != nil {
		return eFAULT
	}
	return nil
}

func (m memory) write(addr uint64, p []byte) error {
	if !m.holds(addr, uint64(len(p))) {
		return eFAULT
	}
	if err := m.writeBytes(addr, p); err != nil {
		return eFAULT
	}
	return nil
}

// readInts reads count unsigned integers of size bytes each.
func (m memory) readInts(addr uint64, size, count int) ([]uint64, error) {
	p := make([]byte, size*count)
	if err := m.read(addr, p); err != nil {
		return nil, err
	}
	values := make([]uint64, count)
	for i := range values {
		var wide [8]byte
		copy(wide[:size], p[i*size:])
		values[i] = binary.LittleEndian.Uint64(wide[:])
	}
	return values, nil
}

// writeInts writes integers of size bytes each.
func (m memory) writeInts(addr uint64, size int, values ...uint64) error {
	return m.write(addr, encodeInts(size, values...))
}

func (m memory) writeWords(addr uint64, values ...uint64) error {
	return m.writeInts(addr, m.wordSize(), values...)
}

func encodeInts(size int, values ...uint64) (p []byte) {
	for _, v := range values {
		p = binary.LittleEndian.AppendUint64(p, v)[:len(p)+size]
	}
	return p
}

// strlen returns the length of the string at addr, or limit if that is less.
func (m memory) strlen(addr, limit uint64) (uint64, error) {
	var piece [256]byte
	for n := uint64(0); n < limit; {
		// Each read ends at a multiple of the piece's size, so it touches no page beyond the string.
		p := piece[(addr+n)%uint64(len(piece)):]
		if !m.holds(addr, n+1) {
			return 0, eFAULT
		}
		if err := m.read(addr+n, p); err != nil {
			return 0, err
		}
		if i := bytes.IndexByte(p, 0); i >= 0 {
			return min(n+uint64(i), limit), nil
		}
		n += uint64(len(p))
	}
	return limit, nil
}

// holdsText reports whether the bytes at addr are those of text.
func (m memory) holdsText(addr uint64, text string) bool {
	p := make([]byte, len(text))
	return m.read(addr, p) == nil && string(p) == text
}

// path reads a file name that ends at a NUL, or else after size bytes.
func (m memory) path(addr, size uint64) (string, error) {
	n, err := m.strlen(addr, min(size, maxPath))
	switch {
	case err != nil:
		return "", err
	case n == 0:
		return "", eNOENT
	case n == maxPath:
		return "", eNAMETOOLONG
	}
	p := make([]byte, n)
	err = m.read(addr, p)
	return string(p), err
}
