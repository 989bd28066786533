package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/gdb/gdbtest"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// BenchmarkDistantBreakpoint reports the share of plain speed that a run keeps on its way to a
// breakpoint in the function that prints its result. Both times
// include starting the process.
func BenchmarkDistantBreakpoint(b *testing.B) {
	rvsim := testenv.Binary(b)
	for _, name := range []string{"integer.rv32", "interp.rv64", "double.rv64"} {
		b.Run(name, func(b *testing.B) {
			elf := testenv.Testdata(b, name+".elf")
			file, err := elfload.Open(elf)
			require.NoError(b, err)
			printer, found := file.Symbols.Lookup("print")
			require.True(b, found)

			var plain, debugged sample
			for b.Loop() {
				plain = faster(plain, logToFile(b, rvsim, "run", elf))

				start := time.Now()
				simulator := gdbtest.Start(b, nil, rvsim, "run", "--port", "0", elf)
				debugger := gdbtest.Dial(b, simulator.Address())
				debugger.Do("Z0,%x,2", printer.Addr)
				require.Regexp(b, "^T05", debugger.Ask("c"))
				debugged = faster(debugged, sample{elapsed: time.Since(start)})

				debugger.Do("D")
				status, output := simulator.Finish()
				require.Zero(b, status, output)
			}
			b.ReportMetric(plain.elapsed.Seconds()/debugged.elapsed.Seconds(), "x-plain")
		})
	}
}
