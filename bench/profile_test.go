package main

import (
	"path/filepath"
	"testing"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// BenchmarkProfile reports the share of plain speed that a whole run keeps with --profile.
func BenchmarkProfile(b *testing.B) {
	rvsim := testenv.Binary(b)
	for _, name := range []string{"integer.rv32", "strings.rv64", "interp.rv64", "sort.rv32", "double.rv64", "rewrite.rv32", "paged.rv64"} {
		for _, engine := range []string{"auto", "closure"} {
			b.Run(name+"/"+engine, func(b *testing.B) {
				elf, out := testenv.Testdata(b, name+".elf"), filepath.Join(b.TempDir(), "out.pprof")
				var plain, profiled sample
				for b.Loop() {
					plain = faster(plain, logToFile(b, rvsim, "run", "--engine", engine, elf))
					profiled = faster(profiled, logToFile(b, rvsim, "run", "--engine", engine, "--profile", out, elf))
				}
				b.ReportMetric(plain.elapsed.Seconds()/profiled.elapsed.Seconds(), "x-plain")
			})
		}
	}
}
