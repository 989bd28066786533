package main

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// runBench runs the command for one short round, and returns its report if it wrote one.
func runBench(t *testing.T, args ...string) (*report, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.json")
	cmd := newCommand()
	cmd.SetOut(t.Output())
	cmd.SetErr(t.Output())
	cmd.SetArgs(append([]string{
		"--root", testenv.Root(t), "--rvsim", testenv.Binary(t), "--json", path, "--short", "--rounds", "1", "--peers", subject,
	}, args...))
	err := cmd.ExecuteContext(t.Context())
	data, _ := os.ReadFile(path)
	r, _ := parseReport(data)
	return r, err
}

// The command fails on a wrong checksum, and on counts that differ between engines.
func TestEveryWorkloadPassesOnEveryEngine(t *testing.T) {
	r, err := runBench(t, "--peers", "closure,native")
	require.NoError(t, err)
	require.Len(t, r.Programs, 2*len(workloads))
	for _, c := range r.Programs {
		assert.NotZero(t, c.Instructions, c.Name)
		assert.GreaterOrEqual(t, len(c.Results), 3, c.Name)
	}
}

func TestWorkloadsPassInTheFlagForm(t *testing.T) {
	programs, err := choosePrograms(options{root: testenv.Root(t), short: true}, t.TempDir())
	require.NoError(t, err)
	for _, p := range programs {
		require.NoError(t, p.generate(t.TempDir()))
		variant := fmt.Sprintf("RV%dIMAC", p.xlen)
		if p.kind == kindFloat {
			variant = fmt.Sprintf("RV%dGC", p.xlen)
		}
		out, err := exec.Command(testenv.Binary(t), "--variant", variant, "--program", p.elf, "--argv", "1").CombinedOutput()
		assert.NoError(t, err, "%s: %s", p.name, out)
		assert.NotContains(t, string(out), "Warning", p.name)
	}
}

func TestWrongChecksumFailsTheCommand(t *testing.T) {
	for name, guest := range map[string]string{"sort": "sort.rv32.elf", "paged": "paged.rv64.elf"} {
		sums, err := os.ReadFile(testenv.Testdata(t, "sums", name+".inc"))
		require.NoError(t, err)
		first, _, _ := strings.Cut(string(sums), ",")
		sum, err := strconv.ParseUint(first, 0, 32)
		require.NoError(t, err)
		data, err := os.ReadFile(testenv.Testdata(t, guest))
		require.NoError(t, err)
		spoilt := bytes.Replace(data, binary.LittleEndian.AppendUint32(nil, uint32(sum)), make([]byte, 4), 1)
		require.NotEqual(t, data, spoilt)
		path, err := writeExecutable(t.TempDir(), spoilt)
		require.NoError(t, err)

		r, err := runBench(t, "--elf", `"`+path+`"`)
		require.ErrorContains(t, err, "failed: program.elf on rvsim")
		assert.Contains(t, r.Programs[0].Results[0].Error, "exit status 1")
	}
}

func TestOwnProgramGetsItsArguments(t *testing.T) {
	r, err := runBench(t, "--elf", `float="`+testenv.Testdata(t, "double.rv64.elf")+`" none`)
	require.Error(t, err)
	assert.Equal(t, kindFloat, r.Programs[0].Kind)
	assert.Contains(t, r.Programs[0].Results[0].Error, "the argument is the number of rounds")
}

func TestEndlessProgramTimesOut(t *testing.T) {
	r, err := runBench(t, "--timeout", "50ms", "--elf", `"`+asm.Must(t, 64, "1: j 1b").File(t)+`"`)
	require.Error(t, err)
	assert.Contains(t, r.Programs[0].Results[0].Error, "raise --timeout")
}

func TestSelectors(t *testing.T) {
	programs, err := choosePrograms(options{root: testenv.Root(t), workloads: []string{"exit", "float.rv32"}}, t.TempDir())
	require.NoError(t, err)
	var names []string
	for _, p := range programs {
		names = append(names, p.name)
	}
	assert.Equal(t, []string{"double.rv32", "single.rv32", "exit.rv32", "exit.rv64"}, names)
}

func TestBadOptionsNameTheirCause(t *testing.T) {
	for option, message := range map[string]string{
		"--workloads=srot":   `no workload or kind "srot"`,
		"--peers=qemu":       `no peer "qemu"; choose from`,
		"--peers=baseline":   "--baseline",
		"--rounds=0":         "at least 1",
		"--rvsim=./absent":   "make build",
		"--root=absent":      "--root",
		"--elf=absent.elf 1": "absent.elf",
	} {
		_, err := runBench(t, option)
		assert.ErrorContains(t, err, message)
	}
}
