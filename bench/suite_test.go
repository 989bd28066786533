package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// shortProgram returns a program that sums 1 to n, checks the sum and prints a line.
// It takes from 300 to 30,300 instructions.
func shortProgram(i int) string {
	n := 100 + i
	return fmt.Sprintf(`
	.org 0x10000
	li t0, %d; li t1, 0
sum:	add t1, t1, t0; addi t0, t0, -1; bnez t0, sum
	li a0, 1; la a1, text; li a2, 5; li a7, 64; ecall
	li t0, %d; sub a0, t1, t0; snez a0, a0; li a7, 93; ecall
text:	.ascii "done\n"`, n, n*(n+1)/2)
}

// BenchmarkSuite reports how many times as long qemu-user, started once for each of 10,000 short
// programs, takes as `rvsim test` on the same cores. It also reports the peak memory of
// rvsim's largest process, for all the programs and for a tenth of them.
func BenchmarkSuite(b *testing.B) {
	const size = 10_000
	qemu, rvsim, dir := testenv.Tool(b, "qemu-riscv64"), testenv.Binary(b), b.TempDir()
	programs := make([]string, size)
	for i := range programs {
		programs[i] = filepath.Join(dir, fmt.Sprint(i%10), fmt.Sprint(i, ".elf"))
		require.NoError(b, os.MkdirAll(filepath.Dir(programs[i]), 0o755))
		require.NoError(b, os.WriteFile(programs[i], asm.Must(b, 64, shortProgram(i)).ELF(), 0o755))
	}
	suite := func(path string) sample {
		return logToFile(b, rvsim, "test", "--results", filepath.Join(b.TempDir(), "results.jsonl"), path)
	}
	var ours, theirs sample
	for b.Loop() {
		ours = faster(ours, suite(dir))
		theirs = faster(theirs, startEach(b, qemu, programs))
	}
	b.ReportMetric(theirs.elapsed.Seconds()/ours.elapsed.Seconds(), "x-qemu")
	b.ReportMetric(size/ours.elapsed.Seconds(), "tests/s")
	b.ReportMetric(size/theirs.elapsed.Seconds(), "qemu-tests/s")
	if tenth := suite(filepath.Join(dir, "0")); tenth.peakBytes != 0 && ours.peakBytes != 0 {
		b.ReportMetric(float64(ours.peakBytes)/float64(tenth.peakBytes), "x-memory")
		b.ReportMetric(float64(ours.peakBytes)/(1<<20), "MiB")
	}
}

// startEach times a command on every program, with one process on each core and no shell.
func startEach(b *testing.B, command string, programs []string) sample {
	var next atomic.Int64
	var cores sync.WaitGroup
	start := time.Now()
	for range runtime.GOMAXPROCS(0) {
		cores.Go(func() {
			for i := next.Add(1); i <= int64(len(programs)); i = next.Add(1) {
				if !assert.NoError(b, exec.CommandContext(b.Context(), command, programs[i-1]).Run()) {
					return
				}
			}
		})
	}
	cores.Wait()
	return sample{elapsed: time.Since(start)}
}
