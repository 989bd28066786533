package board_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

func TestFirmwareIsToldOfTheNextStage(t *testing.T) {
	for xlen, next := range map[int]uint64{32: ram + 4<<20, 64: ram + 2<<20} {
		r := newRig(t, sim.Config{Variant: fmt.Sprintf("RV%dGC", xlen), Overrides: []string{"mhartid=3"}, Board: &sim.VirtBoard{
			BIOS: file(t, []byte("firmware")), Kernel: file(t, []byte("kernel")),
		}})
		assert.Equal(t, []uint64{ram, 3}, []uint64{r.PC(), r.X(a0)})
		assert.Equal(t, "firmware", string(r.bytes(ram, 8)))
		assert.Equal(t, "kernel", string(r.bytes(next, 6)))
		assert.Equal(t, r.DeviceTree(), r.bytes(r.X(a1), len(r.DeviceTree())))
		// These are OpenSBI's magic, version, next_addr and next_mode.
		for i, want := range []uint64{0x4942534f, 2, next, 1} {
			assert.EqualValues(t, want, binary.LittleEndian.Uint32(r.bytes(r.X(a2)+uint64(i*xlen/8), 4)))
		}
	}
}

// property finds a value in a flattened device tree by its name.
func property(t *testing.T, tree []byte, name string) []byte {
	word := func(at int) int { return int(binary.BigEndian.Uint32(tree[at:])) }
	require.Equal(t, []int{0xd00dfeed, len(tree)}, []int{word(0), word(4)})
	const beginNode, prop, end = 1, 3, 9
	for at := word(8); word(at) != end; {
		token, size := word(at), 0
		at += 4
		switch token {
		case beginNode:
			size = bytes.IndexByte(tree[at:], 0) + 1
		case prop:
			if bytes.HasPrefix(tree[word(12)+word(at+4):], []byte(name+"\x00")) {
				return tree[at+8:][:word(at)]
			}
			size = 8 + word(at)
		}
		at += (size + 3) &^ 3
	}
	return nil
}

func TestDeviceTreeNamesFurtherExtensions(t *testing.T) {
	r := newRig(t, sim.Config{ISA: "rv64gcn_zicond", Board: &sim.VirtBoard{}})
	assert.Equal(t, "rv64imafdc_zicond_zicsr_zifencei\x00", string(property(t, r.DeviceTree(), "riscv,isa")))
}

func TestDeviceTreeDescribesTheMachine(t *testing.T) {
	for variant, want := range map[string][2]string{
		"RV64GC": {"rv64imafdc", "sv48"}, "RV32IMAC": {"rv32imac", "sv32"}, "RVB32E": {"rv32e", "none"},
	} {
		r := newRig(t, sim.Config{Variant: variant, Board: &sim.VirtBoard{Initrd: file(t, []byte("disk")), CommandLine: "a b=ü", Memory: 1 << 20}})
		tree := r.DeviceTree()
		assert.Equal(t, want[0]+"_zicsr_zifencei\x00", string(property(t, tree, "riscv,isa")))
		assert.Equal(t, "riscv,"+want[1]+"\x00", string(property(t, tree, "mmu-type")))
		assert.Equal(t, "a b=ü\x00", string(property(t, tree, "bootargs")))
		start, end := binary.BigEndian.Uint64(property(t, tree, "linux,initrd-start")), binary.BigEndian.Uint64(property(t, tree, "linux,initrd-end"))
		assert.Equal(t, "disk", string(r.bytes(start, int(end-start))))
	}
}

func TestPositionIndependentFirmwareMovesToRAM(t *testing.T) {
	image := asm.Must(t, 64, ".org 0; _start: nop; next: "+powerOff).ELF()
	image[16] = 3 // e_type is ET_DYN
	r := newRig(t, sim.Config{Board: &sim.VirtBoard{BIOS: file(t, image)}})
	next, _ := r.Symbol("next")
	assert.Equal(t, []uint64{ram, ram + 4}, []uint64{r.PC(), next})
	r.requireExit(0)
}

func TestStartAddressOutlastsAReset(t *testing.T) {
	r := boot(t, 32, sim.Config{Overrides: []string{"startaddress=0x80000004"}}, "nop"+powerOff)
	for range 2 {
		assert.EqualValues(t, ram+4, r.PC())
		r.requireExit(0)
		r.Reset()
	}
}

func TestBadBoardsAreRefused(t *testing.T) {
	elf := func(xlen int, source string) string { return asm.Must(t, xlen, source).File(t) }
	linux := make([]byte, 64)
	linux[10] = 0x20 // text_offset
	copy(linux[56:], "RSC\x05")
	for want, board := range map[string]sim.VirtBoard{
		"cannot read the firmware 'absent'": {BIOS: "absent"},
		"cannot read the initrd":            {Initrd: t.TempDir()},
		"it is empty":                       {Kernel: file(t, nil)},
		"gunzip":                            {Kernel: file(t, []byte("\x1f\x8b\x08..."))},
		"uImage":                            {Kernel: file(t, []byte("\x27\x05\x19\x56..."))},
		"truncated":                         {Kernel: file(t, []byte("\x7fELF"))},
		"needs firmware":                    {Kernel: file(t, linux)},
		"below the board's RAM":             {Kernel: elf(64, ".org 0x10000; nop")},
		"overlaps the firmware":             {BIOS: elf(64, "nop"), Kernel: elf(64, "nop")},
		"is an RV32 program":                {BIOS: elf(64, "nop"), Kernel: elf(32, ".org 0x80200000; nop")},
		"RAM ends at 0x80010000":            {Initrd: file(t, make([]byte, 65<<10)), Memory: 64 << 10},
		"no room for the device tree":       {BIOS: file(t, make([]byte, 64<<10)), Memory: 64 << 10},
		"a multiple of 4K":                  {Memory: 128},
		"do not fit in 56 address bits":     {Memory: 1 << 60},
		"NUL":                               {CommandLine: "a\x00b"},
	} {
		_, err := sim.New(sim.Config{Board: &board})
		assert.ErrorContains(t, err, want)
	}
}
