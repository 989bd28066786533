package conformance

// These programs need a particular shape of region, and more registers than the
// harness of the directed cases leaves them.

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// The first block is as long as a block can be, and uses so many registers that the
// word in t3 stays in memory. The second block gives t3 a host register, but only reads it.
func TestAWordKeepsItsSignWhenARegionIsLeft(t *testing.T) {
	const program = `
		li t4, -1; li t5, 2000; j loop
	loop:
		%s
		%s
		addi sp, sp, 16; addi sp, sp, 16; addi sp, sp, 16
		addw a0, a0, t3; addw a0, a0, t3; addw a0, a0, t3; addw a0, a0, t3
		addi t5, t5, -1; beqz t5, done
		li t3, 0; j loop
	done:
		j done`
	var busy strings.Builder
	for range 6 {
		for _, r := range strings.Fields("s0 s1 s2 a0 a1 a2 a3 a4 a5 a6") {
			fmt.Fprintf(&busy, "addi %[1]s, %[1]s, 1; ", r)
		}
	}
	const t3 = 28
	for _, minusTwo := range []string{"addw t3, t4, t4", "addiw t3, t4, -1", "slliw t3, t4, 1"} {
		image := asm.Must(t, 64, fmt.Sprintf(program, minusTwo, busy.String()))
		for _, engine := range engines {
			t.Run(fmt.Sprintf("%s/%v", strings.Fields(minusTwo)[0], engine), func(t *testing.T) {
				m := boot(t, bare("RV64GC", engine), image)
				defer m.Close()
				require.Equal(t, sim.Paused, m.Run(t.Context(), longest).Reason)
				assert.EqualValues(t, -2, int64(m.X(t3)))
			})
		}
	}
}
