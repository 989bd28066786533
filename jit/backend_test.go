package jit

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state/probe"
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
				r, counter := nativeRig(t, xlen, Options{}, source), &returnCounter{withhold: withhold}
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
