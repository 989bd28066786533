//go:build tools

package main

import (
	"debug/elf"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

var crashTargets = []string{"-march=rv32imac -mabi=ilp32", "-march=rv64imafdc -mabi=lp64d -mcmodel=medany"}

// These are a program and the patterns of its backtraces, with and without source lines.
const (
	callers   = "testdata/crash/callers.c"
	withLines = `#0 0x0 in \[unknown\]\n.*#1 \w+ in inner at .*callers.c:5\n.*#2 \w+ in large at .*callers.c:6\n` +
		`.*#3 \w+ in variable at .*callers.c:7\n.*#4 \w+ in main at .*callers.c:8\n`
	symbolsAlone = `#1 \w+ in inner\n.*#2 \w+ in large\n.*#3 \w+ in variable\n.*#4 \w+ in main\n`
)

func compileCrash(t *testing.T, source, flags string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "crash.elf")
	args := strings.Fields(flags + " -w --specs=picolibc.specs --oslib=semihost -Wl,--defsym=__flash_size=4M,--defsym=__ram_size=8M")
	gcc := testenv.Tool(t, "riscv64-unknown-elf-gcc")
	out, err := exec.Command(gcc, append(args, "-o", path, source)...).CombinedOutput()
	require.NoError(t, err, "%s", out)
	return path
}

// picolibc's semihost start-up code has a trap handler, which overwrites the stack. Its
// hosted start-up code has no handler.
func TestABacktraceNamesEveryCaller(t *testing.T) {
	for flags, want := range map[string]string{
		"--crt0=semihost -g -O0":                            withLines,
		"--crt0=semihost -g -O2":                            withLines,
		"--crt0=hosted -g -gz -Os -msave-restore":           withLines,
		"--crt0=hosted -g -O2 -fasynchronous-unwind-tables": withLines,
		"--crt0=semihost -O0":                               symbolsAlone,
		"--crt0=hosted -O2":                                 symbolsAlone,
		"--crt0=semihost -O2 -s":                            `#1 \w+ in \[unknown\]\n$`,
	} {
		for _, target := range crashTargets {
			r := rvsim(t, "run", compileCrash(t, callers, target+" "+flags))
			assert.Equal(t, statusError, r.status)
			assert.Regexp(t, want, r.stderr, "%s %s", target, flags)
		}
	}
}

func TestABacktraceOfClangsCode(t *testing.T) {
	for flags, want := range map[string]string{"-g": withLines, "-g0": symbolsAlone} {
		object := filepath.Join(t.TempDir(), "callers.o")
		args := strings.Fields("--target=riscv64-unknown-elf -c -w -O2 -fno-inline " + crashTargets[1] + " " + flags)
		out, err := exec.Command(testenv.Tool(t, "clang"), append(args, "-o", object, callers)...).CombinedOutput()
		require.NoError(t, err, "%s", out)
		assert.Regexp(t, want, rvsim(t, "run", compileCrash(t, object, crashTargets[1]+" --crt0=semihost")).stderr)
	}
}

func TestMistakesInC(t *testing.T) {
	for _, c := range []struct {
		source, flags string
		status        int
		stderr        string
	}{
		{"nullcall.c", "--crt0=semihost -g", 1, `Error \(TRAP\) .*illegal instruction at pc 0x0.*\n.*\n.* in main at .*nullcall.c:2\n`},
		{"null.c", "--crt0=semihost -g", 0, `^Warning \(NULL_STORE\) .*\n.* in main at .*null.c:4\n(    #.*\n)*$`},
		{"overflow.c", "--crt0=semihost -g", 1, `^Error \(TRAP\) the stack overflowed at pc \w+ \(down.*\n(?s:.*)more times\n.* in main at .*overflow.c:3\n`},
		{"overflow.c", "--crt0=hosted -O2 -s", 1, `^Error \(TRAP\) the stack overflowed at pc`},
	} {
		for _, target := range crashTargets {
			r := rvsim(t, "run", compileCrash(t, "testdata/crash/"+c.source, target+" "+c.flags))
			assert.Equal(t, c.status, r.status, c.source)
			assert.Regexp(t, c.stderr, r.stderr)
		}
	}
}

func TestDamagedDebugInformationStillGivesTheCause(t *testing.T) {
	path := compileCrash(t, callers, crashTargets[0]+" --crt0=hosted -g -O2")
	whole := []byte(testenv.ReadFile(t, path))
	f, err := elf.Open(path)
	require.NoError(t, err)
	require.NoError(t, f.Close())
	rng := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{".debug_frame", ".debug_line", ".debug_info"} {
		section := f.Section(name)
		for range 40 {
			damaged := slices.Clone(whole)
			for range 1 + rng.IntN(20) {
				damaged[section.Offset+rng.Uint64N(min(section.Size, 400))] = byte(rng.Uint32())
			}
			require.NoError(t, os.WriteFile(path, damaged, 0o600))
			r := rvsim(t, "run", path)
			assert.Equal(t, statusError, r.status)
			assert.Regexp(t, `illegal instruction at pc 0x0(?s:.*)#1 `, r.stderr)
		}
	}
}
