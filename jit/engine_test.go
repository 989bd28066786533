package jit

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/mem"
	"github.com/rvsim-project/rvsim/mmu"
)

// These tests look at which tier runs what. Package conformance checks results.

const a0 = 10

// A rig is an engine whose guest ends at its first trap.
type rig struct {
	*Engine
	hart.Listener
	t        *testing.T
	symbols  map[string]uint64
	warnings []string
	trapped  bool
}

func (r *rig) Reach(uint64, *isa.Inst) bool { return true }
func (r *rig) Begin(*isa.Inst)              {}
func (r *rig) Label(uint64) string          { return "" }
func (r *rig) Warn(text string)             { r.warnings = append(r.warnings, text) }

func (r *rig) Exception(t hart.Trap, _ *isa.Inst) bool {
	assert.Equal(r.t, hart.Breakpoint, t.Cause)
	r.trapped = true
	r.Yield()
	return false
}

func newRig(t *testing.T, xlen int, layout *state.Layout, options Options, source string) *rig {
	params := &param.Hart{XLEN: xlen, Extensions: param.I | param.M | param.C, AddressBits: 56, LRSCGrain: 1}
	params.Named = ext.SetOf(params).With(ext.Zicond).Named()
	memory, image := mem.New(layout, params.AddressBits, 1<<30), asm.Must(t, xlen, source)
	for _, s := range image.Segments {
		require.NoError(t, memory.Write(s.Addr, s.Data))
	}
	r := &rig{t: t, symbols: image.Symbols}
	r.Engine = New(layout, params, hart.New(layout.CPU, params, memory, r), memory, r, options)
	r.hart.SetPC(image.Entry)
	t.Cleanup(func() { assert.NoError(t, r.Close()); assert.NoError(t, layout.Close()) })
	return r
}

func nativeRig(t *testing.T, xlen int, options Options, source string) *rig {
	if !hasBackend {
		t.Skip("no native tier")
	}
	return newRig(t, xlen, state.NewLayout(true), options, source)
}

// run runs source to its ebreak.
func run(t *testing.T, xlen int, options Options, source string) *rig {
	r := nativeRig(t, xlen, options, source)
	r.finish()
	require.Empty(t, r.warnings)
	return r
}

func (r *rig) finish() {
	r.Run(r.t.Context(), 1<<28)
	require.True(r.t, r.trapped, "the guest did not reach its ebreak")
}

func (r *rig) blockAt(symbol string) *block {
	mapping, fault := r.hart.MMU().Locate(r.symbols[symbol], true)
	require.Equal(r.t, mmu.NoFault, fault)
	b, ok := r.cache.blocks.Peek(key{r.symbols[symbol], mapping.Range, r.cpu.Mode})
	require.True(r.t, ok, "%s is not in the cache", symbol)
	return b
}

// closureRuns returns how often a block that ends in a branch has run as closures.
func (r *rig) closureRuns(symbol string) uint64 {
	followed := r.blockAt(symbol).Followed
	return followed[0] + followed[1]
}

const countTo = "li a1, %d; j loop; loop: addi a0, a0, 1; bne a0, a1, loop; ebreak"

func TestOnlyHotBlocksArePromoted(t *testing.T) {
	for _, c := range []struct {
		options    Options
		iterations int
		promoted   bool
	}{
		{Options{}, promotionRuns / 2, false},
		{Options{}, 2 * promotionRuns, true},
		{Options{Eager: true}, 2, true},
		{Options{Closures: true}, 100 * promotionRuns, false},
	} {
		r := run(t, 64, c.options, fmt.Sprintf(countTo, c.iterations))
		assert.Equal(t, c.promoted, len(r.blockAt("loop").regions) > 0, "%+v", c)
		assert.EqualValues(t, c.iterations, r.cpu.R[a0])
	}
}

func TestAHostThatRefusesMemoryGetsClosuresAndOneWarning(t *testing.T) {
	r := newRig(t, 64, state.NewLayout(false), Options{Eager: true}, fmt.Sprintf(countTo, 100_000))
	r.finish()
	assert.EqualValues(t, 100_000, r.cpu.R[a0])
	require.Len(t, r.warnings, 1)
	assert.Contains(t, r.warnings[0], "closures")
}

// Package closure knows nothing of Zicond: its rows have the operation isa.GenericInt.
func TestAGenericRowRunsOnClosures(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		r := newRig(t, xlen, state.NewLayout(false), Options{Closures: true}, `li a1, 1000; li a2, -3; j loop
			loop: andi t0, a1, 1; czero.eqz t1, a2, t0; czero.nez t2, a1, t0; czero.nez zero, a2, zero
			      add a0, a0, t1; add a0, a0, t2; addi a1, a1, -1; bnez a1, loop; ebreak`)
		r.finish()
		assert.EqualValues(t, 500*-3+500*501, r.cpu.R[a0], "-3 for each odd number, and each even number itself")
		assert.Zero(t, r.cpu.R[isa.Zero])
		loop := r.blockAt("loop")
		assert.Equal(t, isa.GenericInt, loop.Insts[1].Op)
		assert.Equal(t, code.Branches, loop.Ending, "a generic row does not end its block")
	}
}

func TestALoopWithAGenericRowIsPromoted(t *testing.T) {
	r := run(t, 64, Options{}, `li a1, 100000; j loop
		loop: andi t0, a1, 1; czero.eqz t1, a1, t0; add a0, a0, t1; addi a1, a1, -1; bnez a1, loop; ebreak`)
	assert.EqualValues(t, uint64(50000*50000), r.cpu.R[a0], "the sum of the odd numbers")
	assert.LessOrEqual(t, r.closureRuns("loop"), uint64(promotionRuns))
}

func TestALoopStaysNativeAcrossSlices(t *testing.T) {
	r := run(t, 32, Options{}, fmt.Sprintf(countTo, 5*timeSlice))
	assert.Len(t, r.native.regions, 1)
	assert.LessOrEqual(t, r.closureRuns("loop"), uint64(promotionRuns))
}

func TestALoopStaysNativeAroundACustomInstruction(t *testing.T) {
	r := nativeRig(t, 64, Options{}, `li a1, 100000; j loop
		loop:  addi a2, a2, 1; .word 0x2b
		after: bne a0, a1, loop; ebreak`)
	r.hart.AddInstruction(0x7f, 0x2b, func(uint32) bool {
		r.hart.Set(a0, r.hart.Get(a0)+1)
		return true
	})
	r.finish()
	assert.EqualValues(t, 100000, r.cpu.R[a0+2])
	assert.LessOrEqual(t, r.closureRuns("after"), uint64(promotionRuns))
}

func TestALoopStaysNativeAcrossAPageBoundary(t *testing.T) {
	r := run(t, 64, Options{}, `_start: li a1, 100000; j loop
		.org 0x80000ffa
		loop:  addi a0, a0, 1; addi a2, a2, 1
		after: bne a0, a1, loop; ebreak`)
	assert.LessOrEqual(t, r.closureRuns("after"), uint64(promotionRuns))
	assert.Len(t, r.native.regions, 1)
	assert.Len(t, r.blockAt("loop").regions, 1)
}

func TestAFailingGuardGetsTheLowestLevelThatSuffices(t *testing.T) {
	for _, c := range []struct {
		xlen   int
		access string
		base   string
		want   code.GuardLevel
	}{
		{64, "sw a0, 0(a2)", "0x1000", code.SharedGuard},
		{32, "sw a0, -4(a2)", "0", code.OwnGuard},
		{64, "sw a0, 0(a2)", "beside", code.ByteGuard},
		{64, "lw a3, 0(a2)", "1<<40", code.ByteGuard},
	} {
		r := run(t, c.xlen, Options{}, fmt.Sprintf(`li a1, 1000000; li a2, %s; j loop
			loop: %s; addi a0, a0, 1; bne a0, a1, loop; ebreak
			beside: .word 0`, c.base, c.access))
		assert.Equal(t, c.want, r.blockAt("loop").GuardLevelOf(0), "%+v", c)
		assert.Less(t, r.closureRuns("loop"), uint64(8*promotionRuns), "%+v", c)
	}
}

func TestARegionTakesInAPathThatBecomesHot(t *testing.T) {
	r := run(t, 64, Options{}, `li a1, 1000000; li a2, 10000; j loop
		loop:  addi a0, a0, 1; bltu a0, a2, loop
		later: addi a3, a3, 1; bne a0, a1, loop; ebreak`)
	first, later := r.blockAt("loop"), r.blockAt("later")
	assert.Condition(t, func() bool {
		for _, compiled := range later.regions {
			if compiled.entry() == first || compiled.entry() == later && len(first.regions) > 1 {
				return true
			}
		}
		return false
	})
	assert.Less(t, r.closureRuns("later"), uint64(2*promotionRuns))
}

func TestColdCodeDoesNotEvictTheHotLoop(t *testing.T) {
	const capacity = 64
	cold := strings.Repeat("beq zero, zero, .+4; beq zero, zero, .+4; jal spin\n", 5*capacity)
	for _, options := range []Options{{CacheBlocks: capacity}, {CacheBlocks: capacity, Closures: true}} {
		r := run(t, 64, options, `_start: `+cold+`ebreak
			spin: li a1, 100; j loop
			loop: addi a1, a1, -1; bnez a1, loop; ret`)
		assert.LessOrEqual(t, r.cache.blocks.Len(), capacity)
		if options.Closures {
			assert.EqualValues(t, 100*5*capacity, r.closureRuns("loop"), "it was translated once")
		} else {
			assert.NotEmpty(t, r.blockAt("loop").regions)
		}
	}
}

func TestCodeThatIsRewrittenAllTheTimeIsLeftToClosures(t *testing.T) {
	r := run(t, 64, Options{Eager: true}, `li a1, 5000; la a2, target; lw a3, 0(a2); li a4, 1<<20
		loop:   xor a3, a3, a4; sw a3, 0(a2); j target
		target: addi a0, a0, 0; addi a1, a1, -1; bnez a1, loop; ebreak`)
	assert.EqualValues(t, 2500, r.cpu.R[a0])
	assert.Empty(t, r.blockAt("target").regions)
	assert.Less(t, r.native.rewrites[r.symbols["target"]], uint8(maxRewrites), "compiling stopped long before the end")
}
