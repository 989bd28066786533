package conformance

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// aging maps 0x40000000 to 0x7fffffff to one megapage, apart from its first 2 MiB,
// whose entry s2 points to. In each of s5 rounds it runs the given code, adds that
// entry's A bit to a0, and clears the bit without a fence, as a kernel may.
const aging = `
	_start: li s1, 0x80100000; li s2, 0x80101000
		li t0, 0x80000000>>2 | 0xcf; sd t0, 16(s1)
		li t0, 0x80101000>>2 | 1; sd t0, 8(s1)
		li t0, 0x80400000>>2 | 0xcf; mv t1, s2; li t2, 0x80102000
	1:	sd t0, 0(t1); addi t1, t1, 8; bne t1, t2, 1b
		li t0, 0x80200000>>2 | 0xcf; sd t0, 0(s2)
		li t0, 8<<60 | 0x80100; csrw satp, t0
		li t0, 1<<11; csrw mstatus, t0; la t0, 1f; csrw mepc, t0; mret
	1:	li s3, 0x40005000; li s4, 0x41005000; li s5, %d
	round:	%s
		ld t0, 0(s2); srli t1, t0, 6; andi t1, t1, 1; add a0, a0, t1
		andi t0, t0, -65; sd t0, 0(s2)
		addi s5, s5, -1; bnez s5, round
	done:	nop
	.org 0x80205000; ret
	.org 0x80405000; ret`

func bootAging(t *testing.T, engine sim.Engine, rounds int, code string) *sim.Machine {
	m := boot(t, bare("RV64GC", engine, "updatePTEA=T", "PMP_registers=0"), asm.Must(t, 64, fmt.Sprintf(aging, rounds, code)))
	t.Cleanup(func() { m.Close() })
	return m
}

// The two pages share an entry of each direct-mapped table.
func TestPagesThatCollideAreWalkedOnce(t *testing.T) {
	for _, accesses := range []string{"ld t1, 0(s3); ld t2, 0(s4)", "sd t1, 8(s3); sd t2, 8(s4)", "jalr s3; jalr s4"} {
		for _, engine := range engines {
			m := bootAging(t, engine, 20, "li s6, 500; 1: "+accesses+"; addi s6, s6, -1; bnez s6, 1b")
			require.Equal(t, sim.Paused, m.Run(t.Context(), 1e6).Reason)
			assert.EqualValues(t, 1, m.X(a0), "%s on %v", accesses, engine)
		}
	}
}

func TestAWatchpointLeavesTheTLBAlone(t *testing.T) {
	for _, engine := range engines {
		m := bootAging(t, engine, hot, "ld t1, 0(s3)")
		stop := m.Run(t.Context(), 1000)
		for stop.Reason == sim.Limit {
			m.Watch(0x1000, 8, sim.WatchStores)()
			stop = m.Run(t.Context(), 1000)
		}
		require.Equal(t, sim.Paused, stop.Reason, engine)
		assert.EqualValues(t, 1, m.X(a0), engine)
	}
}

// The TLB holds 65,536 translations, so this sweep fills it in every round.
func TestAFullTLBIsEmptiedAlikeOnEveryEngine(t *testing.T) {
	const sweep = "li s4, 0x41000000; li s6, 0x51100000; li t3, 4096; 1: ld t2, 0(s4); add s4, s4, t3; bne s4, s6, 1b; ld t1, 0(s3)"
	for _, engine := range engines {
		m := bootAging(t, engine, 3, sweep)
		require.Equal(t, sim.Paused, m.Run(t.Context(), 1e6).Reason)
		assert.EqualValues(t, 3, m.X(a0), engine)
	}
}
