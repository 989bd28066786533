//go:build tools

package sim_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestRealNewlib(t *testing.T) {
	for width, processor := range map[string][]string{
		"RV32": {"-march=rv32imac", "-mabi=ilp32"},
		"RV64": {"-march=rv64imac", "-mabi=lp64"},
	} {
		t.Run(width, func(t *testing.T) {
			newlib := buildNewlib(t, processor)
			for name, c := range map[string]struct {
				source      string
				flags, args []string
				want        string
				status      int
			}{
				"calls":                   {"calls.c", nil, []string{"two words", "-x"}, "[guest.elf][two words][-x]input", 42},
				"calls stripped":          {"calls.c", []string{"-s"}, []string{"two words", "-x"}, "[guest.elf][two words][-x]input", 42},
				"no arguments":            {"calls.c", nil, nil, "[guest.elf]input", 42},
				"no arguments stripped":   {"calls.c", []string{"-s"}, nil, "[guest.elf]input", 42},
				"own functions":           {"own.c", nil, nil, "42 3 7 HEAP=1\n", 43},
				"own functions at -O0":    {"own.c", []string{"-O0"}, nil, "42 3 7 HEAP=1\n", 43},
				"own functions stripped":  {"own.c", []string{"-s"}, nil, "42 3 7 HEAP=1\n", 43},
				"abort":                   {"assert.c", nil, nil, "", 134},
				"abort stripped":          {"assert.c", []string{"-s"}, nil, "", 134},
				"libnosys's placeholders": {"hello.c", []string{"-lnosys"}, nil, "hello 1\n", 42},
			} {
				t.Run(name, func(t *testing.T) {
					dir := t.TempDir()
					linkWithNewlib(t, newlib, c.source, filepath.Join(dir, "guest.elf"), slices.Concat(processor, c.flags))
					dated := filepath.Join(dir, "dated")
					require.NoError(t, os.WriteFile(dated, make([]byte, 513), 0o644))
					require.NoError(t, os.Chtimes(dated, time.Unix(1e9, 0), time.Unix(1e9, 0)))

					args := []string{"run", "--override", "mips=1", "--finishafter", "100000000", "guest.elf"}
					rvsim := exec.Command(testenv.Binary(t), append(args, c.args...)...)
					var stderr strings.Builder
					rvsim.Dir, rvsim.Stdin, rvsim.Stderr = dir, strings.NewReader("input"), &stderr
					stdout, _ := rvsim.Output()
					assert.Equal(t, c.status, rvsim.ProcessState.ExitCode(), stderr.String())
					assert.Equal(t, c.want, string(stdout))
				})
			}
		})
	}
}

// linkWithNewlib builds a program of testdata/newlib. A library among flags comes before libgloss.
func linkWithNewlib(t *testing.T, newlib, source, program string, flags []string) {
	lib := filepath.Join(newlib, "lib")
	runTool(t, "", crossTarget+"-gcc", slices.Concat(
		[]string{"-O2", "-nostdlib", "-isystem", filepath.Join(newlib, "include"), "-L", lib, "-o", program},
		[]string{filepath.Join(lib, "crt0.o"), filepath.Join("testdata", "newlib", source), "-Wl,--start-group", "-lc"},
		flags,
		[]string{"-lgloss", "-lgcc", "-Wl,--end-group"},
	)...)
}
