package semihost

import (
	"encoding/binary"
	"io/fs"
	"slices"
)

const (
	modeDirectory = 0x4000
	modeRegular   = 0x8000
	modeLink      = 0xa000

	blockSize = 4096 // fixed, since the guest's buffering may follow it
)

// status is what the stat calls report.
type status struct {
	mode     uint32
	size     uint64
	modified uint64 // seconds since 1970; stands for all three times
}

func statusOf(info fs.FileInfo, err error) (status, error) {
	if err != nil {
		return status{}, err
	}
	kind := uint32(modeRegular)
	if info.IsDir() {
		kind = modeDirectory
	} else if info.Mode()&fs.ModeSymlink != 0 {
		kind = modeLink
	}
	return status{kind | uint32(info.Mode().Perm()), uint64(info.Size()), uint64(info.ModTime().Unix())}, nil
}

func (s status) blocks() uint64 { return (s.size + 511) / 512 }

// statLayout writes a struct stat at addr.
type statLayout func(s status, mem memory, addr uint64) error

// newlibStat is the layout that riscvOVPsim writes. On RV64 only its first
// fields lie where newlib has them.
func newlibStat(s status, mem memory, addr uint64) error {
	p := make([]byte, 52)
	put := func(offset int, v uint64) { binary.LittleEndian.PutUint32(p[offset:], uint32(v)) }
	put(4, uint64(s.mode))
	put(16, s.size)
	if mem.xlen == 64 {
		put(20, s.size>>32)
		return mem.write(addr, p)
	}
	put(20, s.modified)
	put(28, s.modified)
	put(36, s.modified)
	put(44, blockSize)
	put(48, s.blocks())
	return mem.write(addr, p)
}

// linuxStat is the generic Linux layout, which the proxy kernel uses at both widths.
func (h *Host) linuxStat(s status, mem memory, addr uint64) error {
	p := make([]byte, linuxStatSize)
	put := func(offset int, v uint64) { binary.LittleEndian.PutUint64(p[offset:], v) }
	binary.LittleEndian.PutUint32(p[16:], s.mode)
	binary.LittleEndian.PutUint32(p[20:], 1) // st_nlink
	put(48, s.size)
	put(56, blockSize)
	put(64, s.blocks())
	put(72, s.modified)
	put(88, s.modified)
	put(104, s.modified)
	if h.isShortStat(mem, addr) {
		put(80, s.modified)
		p = p[:shortStatSize]
	}
	return mem.write(addr, p)
}

// While RV32 newlib had a 32-bit time_t, its stubs kept a shorter structure on
// the stack, with the times at 72, 80 and 88.
const linuxStatSize, shortStatSize = 128, 104

// isShortStat knows such a stub by its saved return address, which the whole
// structure would overwrite.
func (h *Host) isShortStat(mem memory, addr uint64) bool {
	if mem.xlen != 32 || h.m.X(ra) == 0 {
		return false
	}
	tail, err := mem.readInts(addr+shortStatSize, 4, (linuxStatSize-shortStatSize)/4)
	return err == nil && slices.Contains(tail, h.m.X(ra))
}
