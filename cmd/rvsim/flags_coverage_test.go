package main

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func coveredGuest(t *testing.T, body string) string {
	return guest(t, "divu a0, a0, a0; rvtest_code_begin: "+body+"; rvtest_code_end: remu a0, a0, a0; "+exitWith("0"))
}

func TestCoverageAsTheArchitectureTestsAskForIt(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.Mkdir("work", 0o777))
	for _, level := range []string{"basic", "extended"} {
		for name, body := range map[string]string{"a": "mul a0, a0, a0", "b": "mul a0, a0, a0; div a0, a0, a0"} {
			r := rvsim(t, "--variant", "RV32IM", "--program", coveredGuest(t, body), "--logfile", "work/"+name+".log",
				"--startcover", "rvtest_code_begin", "--finishcover", "rvtest_code_end",
				"--cover", level, "--extensions", "M", "--outputfile", "work/"+name+"."+level+".coverage.yaml")
			require.Zero(t, r.status, r.stdout)
		}
	}
	// The second time, the directory also holds the first merge.
	for range 2 {
		r := rvsim(t, strings.Fields(`--variant RV32IM --cover basic --countthreshold 1 --showuncovered --nosimulation --extensions M
			--inputfiles work --outputfile work/basic.coverage.yaml --reportfile work/basic.coverage.txt --logfile work/run.log`)...)
		require.Zero(t, r.status, r.stdout)
		assert.Contains(t, r.stdout, "Info (COVERAGE) Unique instructions : 2/8 : 25.00%\n")
		report := testenv.ReadFile(t, "work/basic.coverage.txt")
		assert.Regexp(t, `\n  mul +2 +7/106\n`, report)
		assert.Contains(t, report, "never exercised: divu, mulh, mulhsu, mulhu, rem, remu\n")
		assert.True(t, strings.HasSuffix(report, "\nCoverage points hit : 14/848 : 1.65%\n"), report)
	}
	assert.Contains(t, rvsim(t, "--inputfiles", "work", "--countthreshold", "2").stdout, "\nUnique instructions : 1/8 : 12.50%\n")
	assert.Contains(t, rvsim(t, "--inputfiles", "work/basic.coverage.yaml", "--extensions", "RVI").stdout, "\nUnique instructions : 0/40 ")
}

func TestCoverageUnderRun(t *testing.T) {
	program := coveredGuest(t, "nop")
	t.Chdir(t.TempDir())
	r := rvsim(t, "run", "--cover", "extended", program)
	assert.Zero(t, r.status)
	assert.Empty(t, r.stdout)
	assert.Regexp(t, `\n  divu +1 +\d+/126\n`, r.stderr)

	for range 3 {
		require.Zero(t, rvsim(t, "run", "--outputfile", "one", program).status)
		require.Zero(t, rvsim(t, "--inputfiles", "sum,one", "--outputfile", "sum").status)
	}
	assert.Contains(t, rvsim(t, "run", "--inputfiles", "sum", program).stderr, "\nRuns          4\n")
}

func TestCoverageMistakes(t *testing.T) {
	program := coveredGuest(t, "nop")
	t.Chdir(t.TempDir())
	assertRefused(t, rvsim(t, "run", "--cover", "full", program), "--cover", "basic or extended")
	assertRefused(t, rvsim(t, "run", "--extensions", "I,Znone", program), "--extensions", `"Znone"`)
	assertRefused(t, rvsim(t, "run", "--outputfile", "absent/c", program), "--outputfile", "absent")
	assertRefused(t, rvsim(t, "--nosimulation", "--inputfiles", ".", "--reportfile", "r"), "no coverage file")
	assertRefused(t, rvsim(t, "--nosimulation", "--inputfiles", program), "not a coverage file")
	assert.NoFileExists(t, "r")

	r := rvsim(t, "run", "--startcover", "absent", "--outputfile", "c", program)
	assert.Equal(t, result{0, "", "Warning (COVERAGE) --startcover has no effect: the program has no symbol 'absent'\n"}, r)
	assert.Contains(t, testenv.ReadFile(t, "c"), `"divu": 1`)
}
