//go:build tools

package conformance

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/state/probe"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

const (
	csmithHeaders = "/usr/include/csmith"
	// Each seed of the test stands for csmithTries of csmith's seeds, and uses the first
	// that gives a suitable program.
	csmithTries = 100
	// A source with fewer bytes than this does next to nothing.
	shortestCsmithSource = 30_000
	// maxHostBlocks bounds one round, in the host's basic blocks.
	maxHostBlocks = 100_000
)

// TestCsmithPrograms compares the checksums of random C programs with the host's.
func TestCsmithPrograms(t *testing.T) {
	targets := []struct{ variant, flags string }{
		{"RV32GC", "-march=rv32imac -mabi=ilp32"},
		{"RV64GC", "-march=rv64imafdc -mabi=lp64d"},
	}
	for seed := *firstSeed; seed < *firstSeed+*seeds; seed++ {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			source, want := csmithProgram(t, seed)
			for _, target := range targets {
				for _, level := range []string{"-O0", "-O1", "-Os", "-O3"} {
					t.Run(target.variant+level, func(t *testing.T) {
						runCsmithGuest(t, target.variant, buildCsmithGuest(t, source, target.flags+" "+level), want)
					})
				}
			}
		})
	}
}

// longSuffix matches an integer constant of type long, and captures the rest of it.
var longSuffix = regexp.MustCompile(`\b((?:0x[0-9A-Fa-f]+|[0-9]+)U?)L\b`)

// csmithProgram returns the path of a program that ends, and what it prints on the host.
func csmithProgram(t *testing.T, seed uint64) (path, output string) {
	dir := t.TempDir()
	path = filepath.Join(dir, "program.c")
	for try := range uint64(csmithTries) {
		// Unions would show the width of pointers, and packed structures lead to
		// misaligned accesses.
		csmith := exec.Command(testenv.Tool(t, "csmith"), "--no-argc", "--no-unions", "--no-packed-struct",
			"--seed", fmt.Sprint(seed*csmithTries+try))
		csmith.Dir = dir // csmith writes platform.info there.
		source, err := csmith.Output()
		require.NoError(t, err)
		if len(source) < shortestCsmithSource {
			continue
		}
		// Without the suffix, a constant has the same width on the host and on RV32.
		require.NoError(t, os.WriteFile(path, longSuffix.ReplaceAll(source, []byte("$1")), 0o644))
		output, ends := runOnHost(t, path)
		if ends {
			t.Logf("the program is from %v", csmith)
			return path, output
		}
	}
	require.FailNow(t, "csmith wrote no program that ends")
	return "", ""
}

func runOnHost(t *testing.T, source string) (output string, ends bool) {
	const tooLong = 77
	if _, err := os.Stat(csmithHeaders); err != nil {
		testenv.Missing(t, "libcsmith-dev")
	}
	object, program := source+".o", source+".host"
	compileC(t, "gcc", "-funsigned-char -fsanitize-coverage=trace-pc -c", object, source)
	compileC(t, "gcc", fmt.Sprintf("-DMAX_BLOCKS=%d -DTOO_LONG=%d", maxHostBlocks, tooLong), program, object, "testdata/csmith/limit.c")
	out, err := exec.Command(program).Output()
	var exit *exec.ExitError
	if errors.As(err, &exit) && exit.ExitCode() == tooLong {
		return "", false
	}
	require.NoError(t, err)
	require.Regexp(t, `^checksum = [0-9A-F]+\n$`, string(out))
	return string(out), true
}

func buildCsmithGuest(t *testing.T, source, flags string) string {
	const (
		gcc  = "riscv64-unknown-elf-gcc"
		link = " --oslib=semihost --crt0=semihost -Wl,--defsym=__flash_size=4M,--defsym=__ram_size=64M,--defsym=__stack_size=8M"
	)
	dir := t.TempDir()
	object, program := filepath.Join(dir, "program.o"), filepath.Join(dir, "program.elf")
	flags += " --specs=picolibc.specs"
	compileC(t, gcc, flags+" -Dmain=csmith_main -c", object, source)
	compileC(t, gcc, flags+link+fmt.Sprint(" -DROUNDS=", hot), program, object, "testdata/csmith/rounds.c")
	return program
}

func compileC(t *testing.T, compiler, flags, output string, inputs ...string) {
	t.Helper()
	args := slices.Concat(strings.Fields(flags), []string{"-w", "-I", csmithHeaders, "-o", output}, inputs)
	out, err := exec.Command(testenv.Tool(t, compiler), args...).CombinedOutput()
	require.NoError(t, err, "%s", out)
}

// runCsmithGuest checks that every round prints the host's line, on every engine.
func runCsmithGuest(t *testing.T, variant, program, line string) {
	const limit = 100 * maxHostBlocks * hot
	var onClosures uint64
	for _, engine := range engines {
		var out strings.Builder
		m, err := sim.New(sim.Config{Variant: variant, RunDefaults: true, Engine: engine, Stdout: &out})
		require.NoError(t, err)
		require.NoError(t, m.Load(program))
		native := &nativeCounter{m: m}
		assert.Equal(t, sim.Stop{Reason: sim.Exited}, m.Run(probe.With(t.Context(), native), limit), engine)
		total := m.Instructions()
		require.NoError(t, m.Close())

		lines := slices.Collect(strings.Lines(out.String()))
		assert.Equal(t, hot, len(lines), engine)
		assert.Equal(t, []string{line}, slices.Compact(lines), engine)
		if engine == sim.Closure {
			onClosures = total
			continue
		}
		assert.Equal(t, onClosures, total, "instructions on %v", engine)
		if hasNativeTier() {
			assert.Greater(t, native.count, total/2, "instructions that %v ran as native code", engine)
		}
	}
}
