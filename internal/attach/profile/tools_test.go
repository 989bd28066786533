//go:build tools

package profile_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	pprof "github.com/google/pprof/profile"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/attach/profile"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func tool(t *testing.T, name string, args ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), testenv.Tool(t, name), args...).CombinedOutput()
	require.NoError(t, err, string(output))
	return string(output)
}

func compile(t *testing.T, flags string) string {
	path := filepath.Join(t.TempDir(), "squares.elf")
	common := "-nostdlib -ffunction-sections -Wl,--gc-sections,--no-relax testdata/squares.c "
	tool(t, "riscv64-unknown-elf-gcc", append(strings.Fields(common+flags), "-o", path)...)
	return path
}

func TestCompilersSettings(t *testing.T) {
	for _, flags := range []string{
		"-O0 -g", "-O2 -g", "-O2 -gdwarf-4 -gz -march=rv32imc -mabi=ilp32", "-O1 -gdwarf-2", "-Os -g -gdwarf64",
		"-O1 -g -Wl,-Ttext=0", "-O0 -g -Wl,-Ttext=0 -mno-relax -gno-as-loc-support",
	} {
		t.Run(flags, func(t *testing.T) {
			path := compile(t, flags)
			_, programs := open(t, path)
			counts := count(t, path)

			tracefile := lcov(t, profile.ByLine(counts, programs))
			for _, line := range []string{
				"FNDA:100,square", "FNDA:0,unreferenced", "FNDA:0,uncalled", "FNDA:1,_start",
				"DA:4,100", "DA:11,0", "DA:16,0", "DA:22,100", "DA:23,1", "DA:24,0",
			} {
				assert.Contains(t, tracefile, "\n"+line+"\n")
			}
			info := filepath.Join(t.TempDir(), "squares.info")
			require.NoError(t, os.WriteFile(info, []byte(tracefile), 0o666))
			assert.Contains(t, tool(t, "genhtml", "-o", t.TempDir(), info), "(2 of 4 functions)")

			frames := totalsBy(parsed(t, counts, programs), func(l *pprof.Location) (text string) {
				for _, line := range l.Line {
					text += fmt.Sprintf("%s:%d ", line.Function.Name, line.Line)
				}
				return text
			})
			assert.GreaterOrEqual(t, frames["square:4 _start:22 "], uint64(100), frames)
		})
	}
}

func TestMethodsAndLambdas(t *testing.T) {
	path := filepath.Join(t.TempDir(), "shapes.elf")
	tool(t, "riscv64-unknown-elf-g++", "-g", "-nostdlib", "-Wl,--no-relax", "-o", path, "testdata/shapes.cc")
	_, programs := open(t, path)
	tracefile := lcov(t, profile.ByLine(count(t, path), programs))
	for _, line := range []string{
		"FN:9,_ZN7Counter4usedEi", "FN:14,_ZN7Counter6unusedEi", "FNDA:1,operator()@27", "FNDA:0,operator()@30",
		"FN:33,[code at line 33]", "DA:31,0", "DA:33,1",
	} {
		assert.Contains(t, tracefile, "\n"+line+"\n")
	}
}

func TestLinesAreThoseOfAddr2line(t *testing.T) {
	path := testenv.Testdata(t, "hello.rv64.elf")
	_, programs := open(t, path)
	args, locations := []string{"-s", "-e", path}, parsed(t, count(t, path, "a"), programs).Location
	for _, l := range locations {
		args = append(args, fmt.Sprintf("%#x", l.Address))
	}
	compared := 0
	for i, line := range strings.Split(strings.TrimSpace(tool(t, "riscv64-unknown-elf-addr2line", args...)), "\n") {
		// addr2line knows no line just after assembly that the linker has shortened.
		if want := strings.Fields(line)[0]; want != "??:?" {
			got := locations[i].Line[0]
			assert.Equal(t, want, fmt.Sprintf("%s:%d", filepath.Base(got.Function.Filename), got.Line))
			compared++
		}
	}
	assert.Greater(t, compared, len(locations)*9/10)
}

func TestGoToolPprofListsTheSource(t *testing.T) {
	path := compile(t, "-O1 -g")
	_, programs := open(t, path)
	out, err := os.Create(filepath.Join(t.TempDir(), "squares.pprof"))
	require.NoError(t, err)
	require.NoError(t, profile.WritePprof(out, count(t, path), programs))
	require.NoError(t, out.Close())
	assert.Regexp(t, `100 +100 +4:\s+return x \* x;`, tool(t, "go", "tool", "pprof", "-list", "square", out.Name()))
}
