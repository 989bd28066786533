package main

import (
	"fmt"
	"math/bits"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// BenchmarkCustomInstruction reports the speed of a loop with an instruction written in Go, over
// its speed on closures. The further apart the instruction's uses are, the nearer the ratio
// comes to the native tier's usual speed-up.
func BenchmarkCustomInstruction(b *testing.B) {
	const limit, innerLength = 20_000_000, 5
	for _, distance := range []int{10, 100, 10_000} {
		image := asm.Must(b, 64, fmt.Sprintf(`
		1:	li t0, %d
		2:	add a1, a1, t0; xor a2, a2, a1; slli a3, a2, 3; addi t0, t0, -1; bnez t0, 2b
			.word 0x2b; add a1, a1, a0; j 1b`, distance/innerLength))
		run := func(engine sim.Engine) sample {
			m, err := sim.New(sim.Config{Variant: "RV64GC", Engine: engine})
			require.NoError(b, err)
			defer m.Close()
			require.NoError(b, image.Load(m))
			m.AddInstruction(0x7f, 0x2b, func(uint32) bool {
				m.SetX(10, uint64(bits.OnesCount64(m.X(13))))
				return true
			})
			start := time.Now()
			require.Equal(b, sim.Limit, m.Run(b.Context(), limit).Reason)
			return sample{elapsed: time.Since(start)}
		}
		b.Run(fmt.Sprint("every-", distance), func(b *testing.B) {
			var auto, closures sample
			for b.Loop() {
				auto, closures = faster(auto, run(sim.Auto)), faster(closures, run(sim.Closure))
			}
			b.ReportMetric(closures.elapsed.Seconds()/auto.elapsed.Seconds(), "x-closure")
			b.ReportMetric(limit/auto.elapsed.Seconds()/1e6, "MIPS")
		})
	}
}
