//go:build tools

package gdb_test

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/gdb/gdbtest"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

const (
	debuggee = "testdata/debuggee.c"
	// debuggeeStatus is middle(4) + source.
	debuggeeStatus = 6 + 7
)

// compile builds the debuggee for a variant's instruction set.
func compile(t *testing.T, variant string) string {
	abi := map[string]string{"RV32E": "ilp32e", "RV32EC": "ilp32e", "RV32I": "ilp32", "RV64I": "lp64", "RV32GC": "ilp32d", "RV64GC": "lp64d"}[variant]
	path := filepath.Join(t.TempDir(), "debuggee.elf")
	out, err := exec.Command(testenv.Tool(t, "riscv64-unknown-elf-gcc"), "-misa-spec=2.2", "-march="+strings.ToLower(variant), "-mabi="+abi,
		"-g", "-nostdlib", "-Wl,--no-relax", "-o", path, debuggee).CombinedOutput()
	require.NoError(t, err, "%s", out)
	return path
}

// lineOf returns the number of the debuggee's line with a marker.
func lineOf(t *testing.T, marker string) int {
	source, err := os.ReadFile(debuggee)
	require.NoError(t, err)
	before, _, found := strings.Cut(string(source), "/* line: "+marker+" */")
	require.True(t, found, marker)
	return strings.Count(before, "\n") + 1
}

func simulate(t *testing.T, flags ...string) *gdbtest.Process {
	return gdbtest.Start(t, nil, append([]string{testenv.Binary(t)}, flags...)...)
}

// exchange is a command, and a pattern for what GDB is to print for it.
type exchange struct{ command, want string }

// converse starts GDB on a list of commands. The function that it returns waits for
// GDB to end, and checks each command's output.
func converse(t *testing.T, elf string, script []exchange) (debugger *gdbtest.Process, check func()) {
	const separator = "<next>"
	words := []string{testenv.Tool(t, "gdb-multiarch"), "-nx", "-batch", elf}
	for _, e := range script {
		words = append(words, "-ex", "echo "+separator, "-ex", e.command)
	}
	debugger = gdbtest.Start(t, nil, words...)
	return debugger, func() {
		status, output := debugger.Finish()
		require.Zero(t, status, output)
		assert.NotContains(t, output, "warning:")
		for i, answer := range strings.Split(output, separator)[1:] {
			require.Regexp(t, "(?s)"+script[i].want, answer, script[i].command)
		}
	}
}

// session runs a whole conversation, and returns the simulator's status and output.
func session(t *testing.T, simulator *gdbtest.Process, elf string, script ...exchange) (status int, output string) {
	connect := exchange{"target remote " + strings.Replace(simulator.Address(), "127.0.0.1", "localhost", 1), "_start"}
	_, check := converse(t, elf, append([]exchange{connect}, script...))
	check()
	return simulator.Finish()
}

func onEachProcessor(t *testing.T, test func(t *testing.T, variant, elf string)) {
	for _, variant := range []string{"RV32EC", "RV32GC", "RV64GC"} {
		t.Run(variant, func(t *testing.T) {
			t.Parallel()
			test(t, variant, compile(t, variant))
		})
	}
}

func TestGDBSession(t *testing.T) {
	onEachProcessor(t, func(t *testing.T, variant, elf string) {
		script := []exchange{
			{fmt.Sprint("break debuggee.c:", lineOf(t, "leaf")), "Breakpoint 1 at"},
			{"continue", `Breakpoint 1, leaf \(n=5\)`},
			{"backtrace", `#0  leaf \(n=5\).*#1 .* middle \(n=4\).*#2 .* main \(\)`},
			{"print scale(2, 3)", "= 35\n"},
			{"print sizeof $a0 * 8", "= " + variant[2:4]},
			{"print {$s0 == $fp, $s0 == $x8, $s0 > $sp}", `\{1, 1, 1\}`},
			{"watch counter", "Hardware watchpoint"},
			{"continue", "Old value = 0\nNew value = 5\n"},
			{"finish", `Value returned is \$\d+ = 5`},
			{"rwatch source", "Hardware read watchpoint"},
			{"awatch pair.second", "Hardware access"},
			{"continue", "source\n\nValue = 7\n"},
			{"continue", "Old value = 4\nNew value = 7\n"},
			{"delete", ""},
		}
		if variant == "RV32EC" {
			script = append(script, exchange{"info registers a6", "Invalid register"})
		} else {
			script = append(script, []exchange{
				{"break mean", ""},
				{"continue", `mean \(a=1.5, b=2.25\)`},
				{"print $fa0.double", "= 1.5\n"},
				{"info registers fa1", `float = 2.25.*raw 0xffffffff40100000`},
				{"delete", ""},
				{"finish", "= 1.875\n"},
				{"print mean(1, 0.5)", "= 0.75\n"},
				{"set $frm = 3", ""},
				{"print/x $fcsr", "= 0x60\n"},
			}...)
		}
		script = append(script, []exchange{
			{"hbreak *trapping", "Hardware assisted"},
			{"continue", "Breakpoint"},
			{"print $mscratch", "= 21\n"},
			{"stepi", `handler \(\)`},
			{"print {$pc == handler, $mepc == &trapping, $mcause == 11}", `\{1, 1, 1\}`},
			{"info registers priv misa", `Machine.*` + variant[:4]},
			{"x/x -4", map[string]string{"RV32": "0xfffffffc:", "RV64": "Cannot access memory"}[variant[:4]]},
			{"monitor icount", `^\d+\n`},
			{"continue", fmt.Sprintf("exited with code %#o", debuggeeStatus)},
		}...)
		status, output := session(t, simulate(t, "--variant", variant, "--engine", "native", "--port", "0", "--program", elf), elf, script...)
		assert.Equal(t, debuggeeStatus, status, output)
	})
}

func TestGDBConnectsInEveryVariant(t *testing.T) {
	programs := map[string]string{}
	for _, base := range []string{"RV32E", "RV32I", "RV64I"} {
		programs[base] = compile(t, base)
	}
	for _, variant := range sim.Variants() {
		t.Run(variant, func(t *testing.T) {
			t.Parallel()
			elf := programs[strings.NewReplacer("B", "", "G", "I").Replace(variant)[:5]]
			status, output := session(t, simulate(t, "--variant", variant, "--port", "0", "--program", elf), elf,
				exchange{"info all-registers", `\nmstatus .*\npriv `}, exchange{"continue", "exited with code"})
			assert.Equal(t, debuggeeStatus, status, output)
		})
	}
}

func TestGDBInterruptsAnEndlessLoop(t *testing.T) {
	onEachProcessor(t, func(t *testing.T, _, elf string) {
		log := filepath.Join(t.TempDir(), "log")
		simulator := simulate(t, "run", "--port", "0", "--gdblog", log, elf)
		debugger, check := converse(t, elf, []exchange{
			{"target extended-remote " + simulator.Address(), "_start"},
			{"set var spinning = 1", ""},
			{fmt.Sprint("advance ", lineOf(t, "spin")), "spinning"},
			{"maintenance packet qSpinning", ""},
			{"continue", `SIGINT.*while \(spinning\)`},
			{"set var spinning = 0", ""},
			{"continue", "exited with code"},
		})
		gdbtest.AwaitInFile(t, log, `(?s)qSpinning.*vCont;c`)
		require.NoError(t, debugger.Process.Signal(os.Interrupt))
		check()
		status, output := simulator.Finish()
		assert.Equal(t, debuggeeStatus, status, output)
	})
}

func TestGDBLeavesTheCountAlone(t *testing.T) {
	onEachProcessor(t, func(t *testing.T, _, elf string) {
		type record struct {
			Instructions uint64 `json:"instructions"`
			FinalPC      string `json:"final_pc"`
			ExitCode     int    `json:"exit_code"`
		}
		path := filepath.Join(t.TempDir(), "stats.json")
		read := func() (r record) {
			data, err := os.ReadFile(path)
			require.NoError(t, err)
			require.NoError(t, json.Unmarshal(data, &r))
			return r
		}
		simulate(t, "run", "--statsfile", path, elf).Finish()
		plain := read()
		require.NoError(t, os.Remove(path))

		simulator := simulate(t, "run", "--statsfile", path, "--port", "0", elf)
		session(t, simulator, elf,
			exchange{"monitor run 1000", "after 1000 instructions"},
			exchange{"disconnect", ""},
			exchange{"target remote " + simulator.Address(), "main"},
			exchange{fmt.Sprint("advance ", lineOf(t, "hot")), "middle"},
			exchange{"step", `middle \(n=4\)`},
			exchange{"watch counter", ""},
			exchange{"next", "New value = 5"},
			exchange{"detach", "detached"})
		assert.Equal(t, plain, read())
	})
}

func TestGDBLoadsAProgramAndMeetsAFault(t *testing.T) {
	elf := compile(t, "RV64GC")
	simulator := simulate(t, "run", "--port", "0")
	_, check := converse(t, elf, []exchange{
		{"target remote " + simulator.Address(), "0x0+ in"},
		{"load", "Start address"},
		{"compare-sections", "matched"},
		{"advance leaf", `leaf \(n=5\)`},
		{"set $fp = -1024", ""},
		{"continue", "load access fault.*SIGSEGV.*leaf"},
		{"continue", "terminated with signal SIGSEGV"},
	})
	check()
	status, output := simulator.Finish()
	assert.Equal(t, 1, status, output)
}

func TestGDBMachineInterface(t *testing.T) {
	elf := compile(t, "RV32GC")
	simulator := simulate(t, "run", "--port", "0", elf)
	var commands io.WriteCloser
	debugger := gdbtest.Start(t, func(cmd *exec.Cmd) {
		var err error
		commands, err = cmd.StdinPipe()
		require.NoError(t, err)
	}, testenv.Tool(t, "gdb-multiarch"), "-nx", "--interpreter=mi2", elf)
	for i, e := range []exchange{
		{"-gdb-set mi-async on", "done"},
		{"-target-select remote " + simulator.Address(), "connected"},
		{"-thread-info", `done,threads=\[\{id="1".*state="stopped"`},
		{fmt.Sprint("-break-insert debuggee.c:", lineOf(t, "leaf")), "done,bkpt="},
		{"-exec-continue", `running(?s:.*)\*stopped,reason="breakpoint-hit".*func="leaf"`},
		{"-stack-list-frames", `done.*func="leaf".*func="middle".*func="main"`},
		{"-stack-list-variables --all-values", `done.*name="n",arg="1",value="5"`},
		{"-data-list-register-names", `done.*"a0".*"fa0".*"mstatus".*"priv"`},
		{"-data-list-register-values x", `done.*number="10",value="0x5"`},
		{"-data-read-memory-bytes &pair 8", `done.*contents="0300000004000000"`},
		{"-exec-next", `running(?s:.*)\*stopped,reason="end-stepping-range"`},
		{"-var-create v * counter", `done.*value="5"`},
		{"-data-evaluate-expression spinning=1", "done"},
		{"-exec-continue", "running"},
		{"-exec-interrupt", `done(?s:.*)\*stopped,reason="signal-received",signal-name="SIGINT"`},
		{"-data-evaluate-expression spinning=0", "done"},
		{"-exec-continue", `running(?s:.*)\*stopped,reason="exited",exit-code="015"`},
		{"-gdb-exit", "exit"},
	} {
		fmt.Fprintf(commands, "%d%s\n", i, e.command)
		debugger.Await(fmt.Sprintf(`(?m)^%d\^%s`, i, e.want))
	}
	status, output := simulator.Finish()
	assert.Equal(t, debuggeeStatus, status, output)
}

// The manual's session must give what the manual shows.
func TestGDBConsoleRunsTheManualsSession(t *testing.T) {
	manual, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "debugging.md"))
	require.NoError(t, err)
	shown := regexp.MustCompile(`(?m)^    \(gdb\) (.*)\n((?:    [^(].*\n)*)`).FindAllStringSubmatch(string(manual), -1)
	require.Greater(t, len(shown), 3)
	var script strings.Builder
	for _, step := range shown[1:] { // --gdbconsole does the first step, which connects.
		fmt.Fprintln(&script, step[1])
	}
	path := filepath.Join(t.TempDir(), "session.gdb")
	require.NoError(t, os.WriteFile(path, []byte(script.String()), 0o644))
	testenv.Tool(t, "gdb-multiarch")
	status, output := gdbtest.Start(t, func(cmd *exec.Cmd) {
		cmd.Dir, cmd.Env = testenv.Root(t), append(os.Environ(), "DISPLAY=", "WAYLAND_DISPLAY=")
	}, testenv.Binary(t), "run", "--gdbconsole", "--gdbinit", path, "--gdbflags", "-nx -batch -d testdata", "testdata/hello.rv64.elf", "one").Finish()
	assert.Zero(t, status, output)
	dropSpaces := strings.NewReplacer(" ", "", "\t", "")
	numbers := regexp.MustCompile(`0x[0-9a-f]+`) // Addresses change when the guest is rebuilt.
	for _, step := range shown[1:] {
		for line := range strings.Lines(step[2]) {
			assert.Contains(t, dropSpaces.Replace(numbers.ReplaceAllString(output, "")), dropSpaces.Replace(numbers.ReplaceAllString(line, "")))
		}
	}
}

func TestGDBReadsTheBoard(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		elf := asm.Must(t, xlen, setTimer+endless).File(t)
		session(t, simulate(t, "run", "--board", "virt", "--port", "0", elf), elf,
			exchange{"break *spin", ""},
			exchange{"continue", "Breakpoint 1"},
			exchange{"x/gx 0x2004000", "0x0000000012345678\n"},
			exchange{"print (unsigned)$time == *(unsigned *)0x200bff8", "= 1\n"},
			exchange{"x/bx 0x10000005", "0x60\n"},
			exchange{"set *(char *)0x10000000 = 1", "Cannot access memory"},
			exchange{"kill", "killed"})
	}
}
