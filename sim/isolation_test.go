package sim_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// Each machine has different code at the same addresses, and gives its own
// meaning to the same instruction, CSR, device and function.
func TestMachinesShareNoState(t *testing.T) {
	const rounds = 20_000
	for id := range uint64(6) {
		t.Run(fmt.Sprint(id), func(t *testing.T) {
			t.Parallel()
			m, err := sim.New(sim.Config{Variant: "RV64GC", Engine: sim.Engine(id % 3)})
			require.NoError(t, err)
			defer m.Close()
			require.NoError(t, asm.Must(t, 64, fmt.Sprintf(`
				li s0, %d; li s1, 0x8000; li s2, 0x40000000
			1:	ld a0, 0(s1); addi a0, a0, %d
				.word 0x2b
				csrr t0, 0x7c0; add a0, a0, t0
				jalr s1
				sd a0, 0(s1); sw t0, 0(s2)
				addi s0, s0, -1; bnez s0, 1b
				li a7, 93; ecall`, rounds, id)).Load(m))
			add := func() { m.SetX(10, m.X(10)+id) }
			m.AddInstruction(0x7f, 0x2b, func(uint32) bool { add(); return true })
			m.AddCSR(0x7c0, func() uint64 { return id }, nil)
			m.Intercept(0x8000, add)
			var device accumulator
			require.NoError(t, m.AddDevice(0x4000_0000, 4, &device))

			assert.Equal(t, sim.Stop{Reason: sim.Exited, ExitCode: int(4 * rounds * id)}, m.Run(t.Context(), 100*rounds))
			assert.Equal(t, rounds*id, device.sum)
		})
	}
}
