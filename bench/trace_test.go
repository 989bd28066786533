package main

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// BenchmarkTrace reports how many times as many instructions per second rvsim traces into a file,
// with register changes, as qemu-user logs without them. It also reports the peak memory,
// for that trace and for one a tenth as long.
func BenchmarkTrace(b *testing.B) {
	qemu, rvsim := testenv.Tool(b, "qemu-riscv32"), testenv.Binary(b)
	for _, name := range []string{"strings", "sort"} {
		b.Run(name, func(b *testing.B) {
			elf, stats := testenv.Testdata(b, name+".rv32.elf"), filepath.Join(b.TempDir(), "stats.json")
			traced := func(flags ...string) sample {
				words := append([]string{rvsim, "run", "--trace", "--tracechange", "--statsfile", stats}, flags...)
				return logToFile(b, append(words, elf, "1")...)
			}
			var ours, theirs sample
			for b.Loop() {
				ours = faster(ours, traced())
				theirs = faster(theirs, logToFile(b, qemu, "-singlestep", "-d", "exec,nochain", elf, "1"))
			}
			count, err := readCount(stats)
			require.NoError(b, err)
			b.ReportMetric(theirs.elapsed.Seconds()/ours.elapsed.Seconds(), "x-qemu")
			b.ReportMetric(float64(count)/ours.elapsed.Seconds()/1e6, "MIPS")
			b.ReportMetric(float64(count)/theirs.elapsed.Seconds()/1e6, "qemu-MIPS")
			if short := traced("--tracecount", fmt.Sprint(count/10)); short.peakBytes != 0 && ours.peakBytes != 0 {
				b.ReportMetric(float64(ours.peakBytes)/float64(short.peakBytes), "x-memory")
			}
		})
	}
}
