package semihost

import (
	"io/fs"
	"slices"
)

const (
	modeDirectory = 0x4000
	modeRegular   = 0x8000
	modeLink      = 0xa000

	// blockSize is the same on every host, since the guest's buffering may depend on it.
	blockSize = 4096
)

// status is what the stat calls report.
type status struct {
	mode uint32
	size uint64
	// modified is in seconds since 1970. It is reported for all three of a file's times.
	modified uint64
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

// newlibStat is newlib's own layout, which follows XLEN and the size of time_t.
func (h *Host) newlibStat(s status, mem memory, addr uint64) error {
	long, time := mem.wordSize(), h.timeSize()
	p := slices.Concat(
		encodeInts(4, 0, uint64(s.mode)),   // st_dev and st_ino together, st_mode
		encodeInts(2, 1, 0, 0, 0),          // st_nlink, st_uid, st_gid, st_rdev
		encodeInts(time, s.size&mem.top()), // st_size, padded to the alignment of the times
		encodeInts(time, s.modified, 0, s.modified, 0, s.modified, 0),
		encodeInts(long, blockSize, s.blocks()),
	)
	return mem.write(addr, p)
}

// These are the offsets in the generic Linux struct stat, which the proxy kernel uses at both widths.
const (
	statMode      = 16
	statLinks     = 20
	statSize      = 48
	statBlockSize = 56
	statBlocks    = 64
	// Three struct timespec start at statTimes.
	statTimes = 72

	// With a 32-bit time_t, libgloss keeps a shorter structure on its stack.
	linuxStatSize, shortStatSize = 128, 104
)

func (h *Host) linuxStat(s status, mem memory, addr uint64) error {
	size, time := linuxStatSize, 8
	if h.isShortStat(addr) {
		size, time = shortStatSize, 4
	}
	p := make([]byte, size)
	copy(p[statMode:], encodeInts(4, uint64(s.mode)))
	copy(p[statLinks:], encodeInts(4, 1))
	copy(p[statSize:], encodeInts(8, s.size))
	copy(p[statBlockSize:], encodeInts(4, blockSize))
	copy(p[statBlocks:], encodeInts(8, s.blocks()))
	copy(p[statTimes:], encodeInts(time, s.modified, 0, s.modified, 0, s.modified, 0))
	return mem.write(addr, p)
}

// isShortStat reports whether the structure at addr is the short one. The program's
// conversion normally shows that. If it has none, the structure is taken to be short if
// the long one would overwrite the caller's saved return address.
func (h *Host) isShortStat(addr uint64) bool {
	if h.virtual.xlen != 32 {
		return false
	}
	if conversion := h.statConversion(); conversion != noConversion {
		return conversion == shortConversion
	}
	const ecallSize = 4
	r := newDryRun(h.code, h.m.PC()+ecallSize)
	r.x[sp], r.x[a0] = value{bits: h.m.X(sp)}, value{}
	r.run()
	for offset := uint64(shortStatSize); offset < linuxStatSize; offset += 4 {
		if r.loads[addr+offset] == ra {
			return true
		}
	}
	return false
}
