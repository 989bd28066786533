//go:build tools

package gdb_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/gdb/gdbtest"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// lldbSession runs a program under LLDB, checks what each command prints, and
// returns the simulator's status.
func lldbSession(t *testing.T, elf string, script ...exchange) (status int) {
	lldb := testenv.Tool(t, "lldb-22")
	simulator := simulate(t, "run", "--port", "0", "--override", "pk/initsp=0x7ffff000", elf)
	script = append([]exchange{{"gdb-remote " + simulator.Address(), ""}}, script...)
	words := []string{lldb, "--no-lldbinit", "--batch", elf}
	for _, e := range script {
		words = append(words, "--one-line", e.command)
	}
	status, output := gdbtest.Start(t, nil, words...).Finish()
	require.Zero(t, status, output)
	answers := strings.Split(output, "(lldb) ")[2:] // The first command opens the file.
	require.Len(t, answers, len(script), output)
	for i, answer := range answers {
		require.Regexp(t, "(?s)"+script[i].want, answer)
	}
	status, _ = simulator.Finish()
	return status
}

func TestLLDBSession(t *testing.T) {
	onEachProcessor(t, func(t *testing.T, variant, elf string) {
		var script []exchange
		if strings.HasPrefix(variant, "RV32") {
			script = append(script, exchange{"plugin disable unwind-assembly", ""}) // The manual advises this for RV32.
		}
		script = append(script, []exchange{
			{"breakpoint set --name middle", "Breakpoint 1"},
			{"continue", `middle\(n=4\)`},
			{"step", `leaf\(n=5\)`},
			{"bt", `#0: .*leaf\(n=5\).*#1: .*middle\(n=4\).*#2: .*main.*#3: .*_start`},
			{"watchpoint set variable counter", "Watchpoint created"},
			{"continue", "stop reason = watchpoint 1"},
			{"print counter", `\) 5\n`},
			{"finish", `step out.*middle\(n=4\)`},
			{"register read a0", "= 0x0+5\n"},
			{"finish", "step out.*`main"},
			{"next", fmt.Sprint("step over.*debuggee.c:", lineOf(t, "hot")+1)},
			{"register read", ` fp = .* pc = [^\n]*\s*$`},
			{"register write mscratch 7", ""},
			{"register read s0 mscratch priv", `fp = .*mscratch = 0x0+7\n.*priv = 0x0+3\n`},
			{"memory write --size 4 &source 9", ""},
			{"process plugin packet monitor icount", `\n\d+\n`},
		}...)
		if variant != "RV32EC" {
			script = append(script, []exchange{
				{"breakpoint set --hardware --name mean", "Breakpoint 2"},
				{"continue", `mean\(a=1.5, b=2.25\)`},
				{"register read f10", "fa0 = 1.5\n"},
				{"register read --format float32[] fa1", `\{2.25 `},
			}...)
		}
		const status = debuggeeStatus - 7 + 9
		assert.Equal(t, status, lldbSession(t, elf, append(script, exchange{"continue", fmt.Sprint("exited with status = ", status)})...))
	})
}

// The frames of main and its callers are found through the frame pointer.
func TestLLDBUnwindsIntoTheCLibrary(t *testing.T) {
	for _, target := range []string{"-march=rv32imac -mabi=ilp32", "-march=rv64imafdc -mabi=lp64d"} {
		elf := filepath.Join(t.TempDir(), "frames.elf")
		flags := strings.Fields(target + " -g --specs=picolibc.specs --oslib=semihost --crt0=semihost testdata/frames.c")
		out, err := exec.Command(testenv.Tool(t, "riscv64-unknown-elf-gcc"), append(flags, "-o", elf)...).CombinedOutput()
		require.NoError(t, err, "%s", out)
		assert.Zero(t, lldbSession(t, elf,
			exchange{"breakpoint set --name add", "Breakpoint 1"},
			exchange{"continue", "stop reason = breakpoint"},
			exchange{"bt", "#0: .*`add.*#1: .*`main.*#2: .*`__start.*#3: .*`_cstart"},
			exchange{"process kill", "exited with status = 9 .*killed"}))
	}
}
