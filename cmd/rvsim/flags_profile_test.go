package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	pprof "github.com/google/pprof/profile"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func profileTotal(t *testing.T, path string) (total uint64) {
	t.Helper()
	p, err := pprof.ParseData([]byte(testenv.ReadFile(t, path)))
	require.NoError(t, err)
	for _, s := range p.Sample {
		total += uint64(s.Value[0])
	}
	return total
}

func TestProfileTotalIsTheInstructionCountHoweverTheRunEnds(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.pprof")
	for name, args := range map[string][]string{
		"limit":     {"--program", guest(t, counter), "--finishafter", "100001"},
		"fault":     {"--program", guest(t, "nop; nop; lw a0, 1(zero)")},
		"trap loop": {"--program", guest(t, "ebreak"), "-O", "simulateexceptions=T", "-I", "5000", "--nowarnings"},
		"traced":    {"--program", guest(t, counter), "-I", "9000", "--traceafter", "4001", "--tracecount", "3", "--cover", "basic"},
		"rewriting": {"--variant", "RV64GC", "--program", testenv.Testdata(t, "rewrite.rv64.elf"), "--argv", "1"},
		"paging":    {"--variant", "RV32GC", "-O", "simulateexceptions=T", "--program", testenv.Testdata(t, "paged-short.rv32.elf")},
	} {
		for _, engine := range []string{"closure", "native", "auto"} {
			stats := statsOf(t, append([]string{"--engine", engine, "--profile", path}, args...)...)
			assert.NotZero(t, stats.Instructions, name)
			assert.Equal(t, stats.Instructions, profileTotal(t, path), name+" on "+engine)
		}
	}
}

func TestProfileAndLcovUnderRun(t *testing.T) {
	hello := testenv.Testdata(t, "hello.rv32.elf")
	t.Chdir(t.TempDir())
	assert.Equal(t, result{0, "Hello from RV32!\n", ""}, rvsim(t, "run", "--profile", "p", "--lcov", "l", "--statsfile", "s", hello))
	assert.Equal(t, readStats(t, "s").Instructions, profileTotal(t, "p"))
	assert.Contains(t, testenv.ReadFile(t, "l"), "FNDA:0,print_argument\n")

	const firstUnit = "\x05\x00\x01\x04\x00\x00\x00\x00" // DWARF 5, 4-byte addresses
	damaged := writeFile(t, "damaged.elf", strings.Replace(testenv.ReadFile(t, hello), firstUnit, "\x63"+firstUnit[1:], 1))
	r := rvsim(t, "run", "--profile", "p", damaged)
	assert.Zero(t, r.status)
	assert.Regexp(t, `^Warning \(PROFILE\) .*damaged.elf.*\n$`, r.stderr)
	assert.Equal(t, readStats(t, "s").Instructions, profileTotal(t, "p"))
}

func TestProfileMistakesAreFoundBeforeTheRun(t *testing.T) {
	program := guest(t, counter)
	t.Chdir(t.TempDir())
	assertRefused(t, rvsim(t, "run", "--profile", "p", "--lcov", "l", program), "--lcov", "-g")
	assertRefused(t, rvsim(t, "run", "--profile", "absent/p", program), "--profile", "absent")
	assertRefused(t, rvsim(t, "run", "--profile", program, program), "overwrite")
	assertRefused(t, rvsim(t, "run", "--profile", "p", "--lcov", "./p", program), "both name")
	left, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Empty(t, left)
}
