package sim_test

import (
	"debug/elf"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// hosted is a machine with its output and messages.
type hosted struct {
	*sim.Machine
	t              *testing.T
	stdout, logged strings.Builder
}

func newHosted(t *testing.T, config sim.Config) *hosted {
	h := &hosted{t: t}
	if config.Stdout == nil {
		config.Stdout = &h.stdout
	}
	config.Log = func(m trace.Message) { h.logged.Write(m.AppendLine(nil)) }
	var err error
	h.Machine, err = sim.New(config)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, h.Close()) })
	return h
}

func (h *hosted) physical(addr uint64, n int) string {
	p := make([]byte, n)
	require.NoError(h.t, h.ReadPhysical(addr, p))
	return string(p)
}

func (h *hosted) loadSegments(xlen int, segments []elfload.Segment, options ...sim.LoadOption) error {
	f := &elfload.File{XLEN: xlen, Entry: 0x1000, Segments: segments, Symbols: &elfload.Symbols{}}
	return h.Load("demo.elf", append(options, sim.AlreadyRead(f))...)
}

func TestLoadReportsSegments(t *testing.T) {
	const opening = `Info (OR_OF) Target 'riscvOVPsim/cpu' has object file read from 'demo.elf'
Info (OR_PH) Program Headers:
`
	h := newHosted(t, sim.Config{Variant: "RV32I"})
	require.NoError(t, h.loadSegments(32, []elfload.Segment{
		{VAddr: 0x10000, PAddr: 0x10000, Data: make([]byte, 0x400), MemSize: 0x400, Flags: elf.PF_R | elf.PF_X, Align: 0x1000},
	}))
	assert.Equal(t, opening+`Info (OR_PH) Type           Offset     VirtAddr   PhysAddr   FileSiz    MemSiz     Flags Align
Info (OR_PD) LOAD           0x00000000 0x00010000 0x00010000 0x00000400 0x00000400 R-E   1000
`, h.logged.String())

	h = newHosted(t, sim.Config{Variant: "RV64I"})
	require.NoError(t, h.loadSegments(64, []elfload.Segment{
		{Offset: 0x1000, VAddr: 1 << 31, PAddr: 1 << 31, Data: make([]byte, 0x400), MemSize: 0x480, Flags: elf.PF_R | elf.PF_W, Align: 0x1000},
	}))
	assert.Equal(t, opening+`Info (OR_PH) Type           Offset             VirtAddr           PhysAddr
Info (OR_PH)                FileSiz            MemSiz             Flags  Align
Info (OR_PD) LOAD           0x0000000000001000 0x0000000080000000 0x0000000080000000
Info (OR_PD)                0x0000000000000400 0x0000000000000480 RW-    1000
`, h.logged.String())
}

func TestLoadAddresses(t *testing.T) {
	rom := []elfload.Segment{
		{VAddr: 0x9000, PAddr: 0x1004, Data: []byte("next"), MemSize: 4},
		{VAddr: 0x8000, PAddr: 0x1000, Data: []byte("data"), MemSize: 10},
	}
	h := newHosted(t, sim.Config{})
	require.NoError(t, h.WritePhysical(0x1000, []byte("stale bytes")))
	require.NoError(t, h.loadSegments(32, rom))
	assert.Equal(t, "datanext\x00\x00s", h.physical(0x1000, 11))
	assert.Equal(t, "\x00", h.physical(0x8000, 1))

	require.NoError(t, h.loadSegments(32, rom, sim.VirtualAddresses()))
	assert.Equal(t, "data", h.physical(0x8000, 4))
}

func TestLoadLimits(t *testing.T) {
	h := newHosted(t, sim.Config{Variant: "RV64I", MemoryLimit: 1 << 20})
	require.NoError(t, h.loadSegments(64, []elfload.Segment{{Data: []byte("x"), MemSize: 1 << 62}}), "zeros are free")
	require.ErrorContains(t, h.loadSegments(64, []elfload.Segment{{PAddr: 1 << 56, Data: []byte("x"), MemSize: 1}}), "beyond physical memory")
	require.ErrorContains(t, h.loadSegments(64, []elfload.Segment{{Data: make([]byte, 2<<20), MemSize: 2 << 20}}), "--memorylimit")
}

func TestLoadSetsThePC(t *testing.T) {
	first, second := asm.Must(t, 32, ".org 0x1000; nop").File(t), asm.Must(t, 32, ".org 0x2000; nop").File(t)
	h := newHosted(t, sim.Config{Overrides: []string{"reset_address=0x40"}})
	require.NoError(t, h.Load(first, sim.NoEntry()))
	assert.EqualValues(t, 0x40, h.PC())
	require.NoError(t, h.Load(first))
	require.NoError(t, h.Load(second))
	assert.EqualValues(t, 0x2000, h.PC())

	h = newHosted(t, sim.Config{Overrides: []string{"startaddress=0x80"}})
	require.NoError(t, h.Load(first))
	assert.EqualValues(t, 0x80, h.PC())
}

func TestLoadSymbols(t *testing.T) {
	h := newHosted(t, sim.Config{Variant: "RV32I"})
	require.NoError(t, h.Load(asm.Must(t, 64, ".org 0x2000; high: nop; both: nop").File(t), sim.SymbolsOnly()))
	assert.Equal(t, "\x00", h.physical(0x2000, 1))
	assert.Zero(t, h.PC())
	require.NoError(t, h.Load(asm.Must(t, 32, ".org 0x1000; low: nop; both: nop").File(t)))

	addr, _ := h.Symbol("both")
	assert.EqualValues(t, 0x1004, addr)
	_, ok := h.Symbol("neither")
	assert.False(t, ok)
	for addr, want := range map[uint64][]any{
		0xfff: {"", uint64(0), false}, 0x1002: {"low", uint64(2), true}, 0x2000: {"high", uint64(0), true},
	} {
		name, offset, ok := h.SymbolAt(addr)
		assert.Equal(t, want, []any{name, offset, ok})
	}
}

func TestLoadSignExtends(t *testing.T) {
	path := asm.Must(t, 32, `.org 0x1000; low: .ascii "low"; .org 0x80000000; _start: .ascii "high"`).File(t)
	h := newHosted(t, sim.Config{Variant: "RV64I"})
	require.NoError(t, h.Load(path, sim.SignExtend()))
	addr, _ := h.Symbol("_start")
	assert.Equal(t, []uint64{0xffff_ffff_8000_0000, 0xffff_ffff_8000_0000}, []uint64{h.PC(), addr})
	assert.Equal(t, "low"+"high", h.physical(0x1000, 3)+h.physical(0xff_ffff_8000_0000, 4))

	h = newHosted(t, sim.Config{Variant: "RV32I"})
	require.NoError(t, h.Load(path, sim.SignExtend()))
	assert.Equal(t, "high", h.physical(h.PC(), 4))
}

func TestLoadNamesAFittingVariant(t *testing.T) {
	image := asm.Must(t, 64, "nop")
	image.Flags = 0x5 // RVC and the double-float ABI
	path := image.File(t)
	require.ErrorContains(t, newHosted(t, sim.Config{}).Load(path), "--variant RV64GC")

	h := newHosted(t, sim.Config{Variant: "RV64I"})
	require.NoError(t, h.Load(path))
	assert.Regexp(t, `(?m)^Warning .*--variant RV64GC$`, h.logged.String())
	assert.ErrorIs(t, h.Load(path+".missing"), os.ErrNotExist)
}
