package acceptance

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// edgeWalk runs a loop of loads and stores on ordinary memory until it is hot. It then
// runs the loop across the address in s0, in both directions. It leaves the sum of what
// it has read in s2. It skips an instruction that traps, and counts those in s1.
const edgeWalk = `
	_start:
		la t0, skip; csrw mtvec, t0
		li a1, 0x40000000; li a2, 2000; li a3, XBYTES; call walk
		addi a1, s0, -1024; li a2, 600; call walk
		addi a1, s0, 1024; li a2, 600; li a3, -XBYTES; call walk
		addi a1, s0, -64; li a2, 128; li a3, 1; call walk
		csrw mtvec, zero; mv s2, a0; li a0, 0;` + exitWithA0 + `
	walk:
		lx t1, -2048(a1); add a0, a0, t1; lx t1, 0(a1); add a0, a0, t1; lx t1, 2040(a1); add a0, a0, t1
		lx t1, -8(zero); add a0, a0, t1
		sx a2, -2048(a1); sx a2, -8(a1); sx a0, 8(a1); sb a2, 2047(a1)
		add a1, a1, a3; addi a2, a2, -1; bnez a2, walk
		ret
	skip:
		addi s1, s1, 1; csrr t0, mepc; addi t0, t0, 4; csrw mepc, t0; mret`

// Closures reach memory through Go's checked slices alone. Generated code that
// reached outside the flat window would crash, read another sum or miss a store.
func TestGeneratedCodeStaysInGuestMemory(t *testing.T) {
	edges := map[int][]int64{
		32: {0, 2048, -2048, -64 << 10, 1 << 30},
		64: {0, 2048, -2048, -64 << 10, -10 << 20, -1 << 31, -1 << 32, 1<<32 - 2048, 1 << 32, 1<<32 + 64<<10, 1 << 33, 1 << 47, 1 << 56, -1 << 63},
	}
	for xlen, addresses := range edges {
		image := asm.Must(t, xlen, edgeWalk)
		for _, address := range addresses {
			for _, unaligned := range []string{"unaligned=T", "unaligned=F"} {
				walk := func(engine sim.Engine) [3]uint64 {
					m := boot(t, sim.Config{Variant: fmt.Sprintf("RV%dGC", xlen), RunDefaults: true, Engine: engine, Overrides: []string{unaligned}}, image)
					defer m.Close()
					m.SetX(8, uint64(address))
					require.Equal(t, sim.Stop{Reason: sim.Exited}, m.Run(t.Context(), 1_000_000))
					return [...]uint64{m.X(18), m.X(9), m.Instructions()}
				}
				want := walk(sim.Closure)
				for _, engine := range engines[1:] {
					assert.Equal(t, want, walk(engine), "RV%d at %#x, %s, %s", xlen, address, unaligned, engine)
				}
			}
		}
	}
}
