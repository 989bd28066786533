package acceptance

import (
	"flag"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

var fullSoak = flag.Bool("soak", false, "run the soak tests at full length")

// rewritingRing copies a function to one place after another in a ring, each time with
// a new constant in it, and calls it. A wrong result ends the run. s0 is the
// length of the function's loop, and s1 counts the calls.
const rewritingRing = `
	_start:
		andi t0, s1, 0x7ff; slli t1, t0, 6; li s2, 0x90000000; add s2, s2, t1
		la a0, model; la a1, end; mv a2, s2
	1:	lw t1, 0(a0); sw t1, 0(a2); addi a0, a0, 4; addi a2, a2, 4; bne a0, a1, 1b
		li t1, 2039; remu s3, s1, t1; slli t1, s3, 20; lw t2, 0(s2); or t2, t2, t1; sw t2, 0(s2); fence.i
		li s4, 2
	2:	li a0, 0; mv a1, s0; jalr s2
		mul t0, s3, s0; bne a0, t0, wrong
		addi s3, s3, 1; lw t2, 0(s2); li t1, 1 << 20; add t2, t2, t1; sw t2, 0(s2); fence.i
		addi s4, s4, -1; bnez s4, 2b
		addi s1, s1, 1; j _start
	wrong:
		li a0, 1;` + exitWithA0 + `
	model:
		addi a0, a0, 0; sw a0, -4(sp); lw t3, -8(sp); xor t4, t4, a0; add t5, t5, t3; slli t6, a1, 1; or a3, a3, t6
		addi a1, a1, -1; bnez a1, model
		ret
	end:`

func TestSoakOfRewrittenAndEvictedCode(t *testing.T) {
	instructions, loop := uint64(100_000_000), uint64(1000)
	if *fullSoak {
		instructions, loop = 1e12, 50_000
	}
	// The ring has 2,048 places, so most code has been evicted when its place is used again.
	const cacheBlocks = 256
	m := boot(t, sim.Config{Variant: "RV64GC", RunDefaults: true, CacheBlocks: cacheBlocks}, asm.Must(t, 64, rewritingRing))
	defer m.Close()
	m.SetX(2, 0x40000000)
	m.SetX(8, loop)
	requireFlatMemory(t, func() {
		require.Equal(t, sim.Stop{Reason: sim.Limit}, m.Run(t.Context(), instructions/soakParts))
	})
	assert.Equal(t, instructions, m.Instructions())
	assert.Greater(t, m.X(9), uint64(2*2048), "times round the ring")
	t.Logf("%d instructions; %d functions written, rewritten and evicted", m.Instructions(), m.X(9))
}

func TestSoakOfMachines(t *testing.T) {
	machines := 200
	if *fullSoak {
		machines = 10_000
	}
	programs := []string{testenv.Testdata(t, "rewrite.rv64.elf"), testenv.Testdata(t, "paged.rv64.elf")}
	requireFlatMemory(t, func() {
		for i := range machines / soakParts {
			m, err := sim.New(sim.Config{RunDefaults: true, Engine: engines[i%len(engines)], Stdin: strings.NewReader("")})
			require.NoError(t, err)
			require.NoError(t, m.Load(programs[i%len(programs)]))
			require.Equal(t, sim.Stop{Reason: sim.Limit}, m.Run(t.Context(), 50_000))
			require.NoError(t, m.Close())
		}
	})
}

const soakParts = 10

// requireFlatMemory calls part soakParts times. After the second call, the process must not grow.
func requireFlatMemory(t *testing.T, part func()) {
	var settled footprint
	for i := range soakParts {
		part()
		now := measure(t)
		t.Logf("part %d: %+v", i+1, now)
		if i < 2 {
			settled = now
		}
		require.LessOrEqual(t, now.heapKiB, settled.heapKiB+1<<10)
		require.LessOrEqual(t, now.residentKiB, settled.residentKiB+16<<10)
		require.LessOrEqual(t, now.virtualKiB, settled.virtualKiB+1<<20, "a new thread may take 72 MiB")
		require.LessOrEqual(t, now.files, settled.files)
		require.LessOrEqual(t, now.goroutines, settled.goroutines+1)
	}
}

type footprint struct{ heapKiB, residentKiB, virtualKiB, files, goroutines int }

func measure(t *testing.T) footprint {
	debug.FreeOSMemory()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	statm, err := os.ReadFile("/proc/self/statm")
	require.NoError(t, err)
	var virtual, resident int
	_, err = fmt.Sscan(string(statm), &virtual, &resident)
	require.NoError(t, err)
	files, err := os.ReadDir("/proc/self/fd")
	require.NoError(t, err)
	pageKiB := os.Getpagesize() >> 10
	return footprint{int(stats.HeapAlloc >> 10), resident * pageKiB, virtual * pageKiB, len(files), runtime.NumGoroutine()}
}
