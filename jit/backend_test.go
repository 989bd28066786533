package jit

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state/probe"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// A returnCounter counts how often native code returns to Go. It can also withhold
// the selectors of generic integer rows.
type returnCounter struct {
	withhold bool
	returns  int
}

func (c *returnCounter) Entering(_, most uint64) uint64 { return most }
func (c *returnCounter) Returned()                      { c.returns++ }
func (c *returnCounter) Withholds(in *isa.Inst) bool    { return c.withhold && in.Op == isa.GenericInt }

// genericLoop has four generic instructions. Their operands are in host registers and
// in memory, are x0, are the destination, and on RV64 have a zero low word.
const genericLoop = `li a1, %d; li a2, 0x12345; j loop
	loop: andi a3, a0, 3; slli t3, a3, %d; %s a2, a2, a2; addi a2, a2, 0x321
	czero.eqz a4, a2, t3; add a5, a5, a4
	czero.nez t3, a2, t3; xor t4, t4, t3
	czero.eqz a2, a2, a2
	czero.nez t5, a5, zero; add t6, t6, t5
	addi a0, a0, 1; bne a0, a1, loop; ebreak`

func TestGenericRowsAgreeWithClosuresWithAndWithoutTheirSelectors(t *testing.T) {
	const iterations, generics = 20_000, 4
	for xlen, add := range map[int]string{32: "add", 64: "addw"} {
		source := fmt.Sprintf(genericLoop, iterations, xlen-2, add)
		want := nativeRig(t, xlen, Options{Closures: true}, source)
		want.StartCounting()
		want.finish()
		for _, withhold := range []bool{false, true} {
			t.Run(fmt.Sprintf("RV%d/withhold=%t", xlen, withhold), func(t *testing.T) {
				r, counter := nativeRig(t, xlen, Options{Eager: withhold}, source), &returnCounter{withhold: withhold}
				r.StartCounting()
				r.Run(probe.With(t.Context(), counter), 1<<28)
				require.True(t, r.trapped)
				assert.Equal(t, want.cpu.R[:isa.NumRegs], r.cpu.R[:isa.NumRegs])
				assert.Equal(t, want.cpu.Executed, r.cpu.Executed)
				assert.Equal(t, want.Counts(), r.Counts())

				assert.Len(t, r.native.regions, 1, "native code resumes in the same region")
				assert.Equal(t, isa.Bne, r.blockAt("loop").Last().Op, "generic instructions do not end a block")
				if withhold {
					assert.Greater(t, counter.returns, generics*iterations*9/10)
				} else {
					assert.Less(t, counter.returns, 10)
				}
			})
		}
	}
}

func TestAHotBlockWithoutSelectorsStaysOnClosures(t *testing.T) {
	const iterations = 20_000
	r := nativeRig(t, 64, Options{}, fmt.Sprintf(genericLoop, iterations, 62, "addw"))
	r.Run(probe.With(t.Context(), &returnCounter{withhold: true}), 1<<28)
	require.True(t, r.trapped)
	assert.Empty(t, r.native.regions)
	assert.EqualValues(t, iterations, r.closureRuns("loop"))
}

// requireSameState compares all that a guest or a profiler can see of two rigs.
func requireSameState(t *testing.T, want, got *rig) {
	t.Helper()
	require.Equal(t, want.cpu.Executed, got.cpu.Executed)
	require.Equal(t, want.cpu.PC, got.cpu.PC, "after %d instructions", want.cpu.Executed)
	require.Equal(t, want.cpu.R[:isa.NumRegs], got.cpu.R[:isa.NumRegs], "after %d instructions", want.cpu.Executed)
	require.Equal(t, want.Counts(), got.Counts(), "after %d instructions", want.cpu.Executed)
}

// Native code resumes after such an instruction however little of the limit is left.
func TestALimitIsExactAmongInstructionsWithoutSelectors(t *testing.T) {
	for xlen, add := range map[int]string{32: "add", 64: "addw"} {
		source := fmt.Sprintf(genericLoop, 1<<30, xlen-2, add)
		want, r := nativeRig(t, xlen, Options{Closures: true}, source), nativeRig(t, xlen, Options{Eager: true}, source)
		want.StartCounting()
		r.StartCounting()
		counter := &returnCounter{withhold: true}
		for limit := uint64(region.MaxPath - 2); limit < 2*region.MaxPath; limit++ {
			before := r.cpu.Executed
			want.Run(t.Context(), limit)
			r.Run(probe.With(t.Context(), counter), limit)
			require.Equal(t, before+limit, r.cpu.Executed)
			requireSameState(t, want, r)
		}
		assert.Greater(t, counter.returns, 1000)
	}
}

// The planner treats a custom instruction as it does an isa.GenericHart row.
func TestAnInstructionForTheHartMayWriteAnyRegisterOrJump(t *testing.T) {
	const t1, a2, a4, a5 = 6, 12, 14, 15
	// Around the custom instruction, t1 is a constant, a2 an unextended word on RV64, a4 a
	// guarded base, and a5 a value that the loop carries.
	const loop = `li a1, 20000; la gp, data; la a4, data; j loop
		loop: li t1, 7; %s a2, a2, a1; lw t2, 0(a4); .word 0x2b
		      add a5, a5, t1; xor a5, a5, a2; lw t3, 4(a4); lw t4, 0(gp); add a5, a5, t3; add a5, a5, t4
		skip: addi a1, a1, -1; bnez a1, loop; ebreak
		.org 0x80010000; data: .word 1, 20, 300, 4000`
	flip := func(r isa.Reg, bits uint64) func(*rig) {
		return func(g *rig) { g.hart.Set(r, g.hart.Get(r)^bits) }
	}
	for name, act := range map[string]func(*rig){
		"a constant":     flip(t1, 1<<20),
		"a word":         flip(a2, 1<<40|1<<31),
		"a guarded base": flip(a4, 1<<40|8),
		"a carried sum":  flip(a5, 1<<31),
		"gp":             flip(isa.GP, 8),
		"the PC":         func(g *rig) { g.hart.SetPC(g.symbols["skip"]) },
	} {
		for xlen, add := range map[int]string{32: "add", 64: "addw"} {
			t.Run(fmt.Sprintf("%s/RV%d", name, xlen), func(t *testing.T) {
				finish := func(options Options) *rig {
					r, calls := nativeRig(t, xlen, options, fmt.Sprintf(loop, add)), 0
					r.hart.AddInstruction(0x7f, 0x2b, func(uint32) bool {
						calls++
						if calls%1000 == 0 {
							act(r)
						}
						return true
					})
					r.StartCounting()
					r.finish()
					return r
				}
				r := finish(Options{})
				requireSameState(t, finish(Options{Closures: true}), r)
				assert.NotEmpty(t, r.blockAt("loop").regions)
			})
		}
	}
}
