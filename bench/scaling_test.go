package main

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/testenv"
)

// sweepingData returns a program that four times adds 3 to a word in every 16 of size bytes, and
// checks the total.
func sweepingData(size int) string {
	return fmt.Sprintf(`
	.org 0x10000
	li s0, 4
pass:	li t0, %[1]d; li t1, %[1]d+%[2]d; li a0, 0
word:	lw t2, 0(t0); addi t2, t2, 3; sw t2, 0(t0); add a0, a0, t2
	addi t0, t0, 16; bltu t0, t1, word
	addi s0, s0, -1; bnez s0, pass
	li t0, %[2]d/16*12; sub a0, a0, t0; snez a0, a0
	li a7, 93; ecall`, dataAddress, size)
}

// BenchmarkScaling reports how rvsim's time and peak memory grow with ten times the code or data.
// Neither should grow more than tenfold.
func BenchmarkScaling(b *testing.B) {
	for _, c := range []struct {
		name   string
		source func(factor int) string
	}{
		{"code-run-once", func(factor int) string { return sprawlingCode(64, factor<<20, 1) }},
		{"code-run-often", func(factor int) string { return sprawlingCode(64, factor<<18, 300) }},
		{"data", func(factor int) string { return sweepingData(factor << 25) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			m := meter{timeout: 5 * time.Minute, scratch: b.TempDir()}
			r := rvsimRunner(subject, testenv.Binary(b), "auto")
			var programs [2]program
			for i, factor := range []int{1, 10} {
				path, err := writeAssembled(m.scratch, 64, c.source(factor))
				require.NoError(b, err)
				programs[i].elf = path
			}
			var best [2]sample
			for b.Loop() {
				for i, p := range programs {
					s, err := m.run(b.Context(), r, p)
					require.NoError(b, err)
					if best[i].elapsed == 0 || s.elapsed < best[i].elapsed {
						best[i] = s
					}
				}
			}
			small, large := best[0], best[1]
			b.ReportMetric(large.elapsed.Seconds()/small.elapsed.Seconds(), "x-time")
			b.ReportMetric(float64(large.instructions)/large.elapsed.Seconds()/1e6, "large-MIPS")
			if small.peakBytes != 0 {
				b.ReportMetric(float64(large.peakBytes)/float64(small.peakBytes), "x-memory")
				b.ReportMetric(float64(large.peakBytes)/(1<<20), "large-MiB")
			}
		})
	}
}
