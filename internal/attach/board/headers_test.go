package board_test

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

const (
	sayOK = "_start: li t0, 0x10000000; li t1, 111; sb t1, 0(t0); li t1, 107; sb t1, 0(t0)" + powerOff
	// buildID is a note of type NT_GNU_BUILD_ID.
	buildID = "\x04\x00\x00\x00\x08\x00\x00\x00\x03\x00\x00\x00GNU\x00abcdefgh"
	// codeAt is the offset of the code in the file.
	codeAt = 0x1000
)

// linkedAt returns a program whose one segment starts with the ELF headers, a
// page before the code, as GNU ld lays it out. The bytes of extra follow the headers.
func linkedAt(t *testing.T, xlen int, address uint64, extra string) string {
	code := asm.Must(t, xlen, sayOK).Segments[0].Data
	size := uint64(codeAt + len(code))
	return executable(t, xlen, address, extra, code, elf.Prog64{Paddr: address - codeAt, Filesz: size, Memsz: size})
}

// executable writes the headers for some segments, then extra, and the code at codeAt.
func executable(t *testing.T, xlen int, entry uint64, extra string, code []byte, segments ...elf.Prog64) string {
	var b bytes.Buffer
	put := func(rv32, rv64 any) {
		require.NoError(t, binary.Write(&b, binary.LittleEndian, map[int]any{32: rv32, 64: rv64}[xlen]))
	}
	const kind, machine, load = uint16(elf.ET_EXEC), uint16(elf.EM_RISCV), uint32(elf.PT_LOAD)
	ident, count := [elf.EI_NIDENT]byte{0x7f, 'E', 'L', 'F', byte(xlen / 32), 1, 1}, uint16(len(segments))
	put(elf.Header32{Ident: ident, Type: kind, Machine: machine, Entry: uint32(entry), Phoff: 52, Ehsize: 52, Phentsize: 32, Phnum: count},
		elf.Header64{Ident: ident, Type: kind, Machine: machine, Entry: entry, Phoff: 64, Ehsize: 64, Phentsize: 56, Phnum: count})
	for _, s := range segments {
		s.Type, s.Vaddr = load, s.Paddr
		put(elf.Prog32{Type: load, Off: uint32(s.Off), Vaddr: uint32(s.Vaddr), Paddr: uint32(s.Paddr), Filesz: uint32(s.Filesz), Memsz: uint32(s.Memsz)}, s)
	}
	b.WriteString(extra)
	return file(t, slices.Concat(b.Bytes(), make([]byte, codeAt-b.Len()), code))
}

// withLowSegment returns a program in RAM that also has a segment at 0x10000. That segment
// holds the headers if headers is set, then extra, and then some zeros.
func withLowSegment(t *testing.T, xlen int, headers bool, extra string, zeros uint64) string {
	code := asm.Must(t, xlen, sayOK).Segments[0].Data
	low := elf.Prog64{Paddr: 0x10000, Off: map[int]uint64{32: 52 + 2*32, 64: 64 + 2*56}[xlen], Filesz: uint64(len(extra))}
	if headers {
		low.Off, low.Filesz = 0, low.Off+low.Filesz
	}
	low.Memsz = low.Filesz + zeros
	return executable(t, xlen, ram, extra, code, low, elf.Prog64{Paddr: ram, Off: codeAt, Filesz: uint64(len(code)), Memsz: uint64(len(code))})
}

func TestHeadersMayLieBelowRAM(t *testing.T) {
	eachMachine(t, func(t *testing.T, xlen int, config sim.Config) {
		config.Variant = map[int]string{32: "RV32GC", 64: "RV64GC"}[xlen]
		for _, path := range []string{
			linkedAt(t, xlen, ram, ""), linkedAt(t, xlen, ram, buildID), linkedAt(t, xlen, ram+0x100, ""),
			withLowSegment(t, xlen, true, "", 0), withLowSegment(t, xlen, true, buildID, 0), withLowSegment(t, xlen, false, buildID, 0),
		} {
			for _, board := range []sim.VirtBoard{{BIOS: path}, {Kernel: path}, {}} {
				config.Board = &board
				r := newRig(t, config)
				if board == (sim.VirtBoard{}) {
					require.NoError(t, r.Load(path))
				}
				r.requireExit(0)
				require.NoError(t, r.WritePhysical(ram, make([]byte, 0x200)))
				r.Reset()
				r.requireExit(0)
				assert.Equal(t, "okok", r.out.String())
			}
		}
	})
}

func TestCodeAndDataMayNotLieBelowRAM(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		for name, path := range map[string]string{
			"code":                linkedAt(t, xlen, ram-4, ""),
			"data before code":    linkedAt(t, xlen, ram, "data"),
			"data after a note":   withLowSegment(t, xlen, true, buildID+"data", 0),
			"data that is zero":   withLowSegment(t, xlen, true, "\x00\x00\x00\x00", 0),
			"bss after a header":  withLowSegment(t, xlen, true, "", 4),
			"bss without headers": withLowSegment(t, xlen, false, "", 4),
		} {
			_, err := sim.New(sim.Config{Board: &sim.VirtBoard{Kernel: path}})
			assert.ErrorContains(t, err, "below the board's RAM", name)
		}
	}
}
