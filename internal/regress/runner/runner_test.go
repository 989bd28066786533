package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
	"github.com/rvsim-project/rvsim/sim"
)

const workerWord = "be-a-worker"

// TestMain makes this binary a worker too, whose simulator breaks on request.
func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == workerWord {
		if Serve(os.Stdin, os.Stdout, misbehave) != nil {
			os.Exit(1)
		}
		return
	}
	m.Run()
}

func misbehave(_ context.Context, in Invocation) Outcome {
	switch in.Words[0] {
	case "panic":
		panic("a fault in the simulator")
	case "stick":
		time.Sleep(time.Hour)
	case "babble":
		fmt.Println("not an answer")
	case "vanish":
		os.Exit(9)
	case "vanish-once":
		if os.Mkdir("vanished", 0o755) == nil {
			os.Exit(9)
		}
	}
	return Outcome{Stop: sim.Stop{Reason: sim.Exited}, Instructions: uint64(os.Getpid())}
}

func pool(t *testing.T) Pool {
	self, err := os.Executable()
	require.NoError(t, err)
	return Pool{Jobs: 1, Worker: []string{self, workerWord}, Command: "rvsim", Grace: time.Millisecond}
}

func TestABrokenWorkerCostsOneTest(t *testing.T) {
	var tests suite.Suite
	dir := t.TempDir()
	for _, name := range strings.Fields("1 2 panic 3 stick 4 babble 5 vanish 6 vanish-once") {
		settings := &suite.Settings{Dir: dir}
		if name == "stick" {
			settings.Timeout = 50 * time.Millisecond
		}
		tests = append(tests, suite.Test{Name: name, Program: name, Settings: settings})
	}
	got, causes := map[string]*results.Result{}, map[string]results.Cause{}
	require.NoError(t, pool(t).Run(t.Context(), tests, func(r *results.Result) error {
		got[r.Name] = r
		if r.Status != results.Pass {
			causes[r.Name] = r.Cause
		}
		return nil
	}))
	assert.Len(t, got, len(tests))
	assert.Equal(t, map[string]results.Cause{"panic": "crash", "stick": "timeout", "babble": "crash", "vanish": "crash"}, causes)
	assert.Contains(t, got["panic"].Stderr, "a fault in the simulator")
	assert.Contains(t, got["panic"].Command, "rvsim run panic")
	assert.Equal(t, got["1"].Instructions, got["2"].Instructions, "one process serves many tests")
}

func TestRunStopsWhenResultsCannotBeKept(t *testing.T) {
	test := suite.Test{Name: "1", Program: "1", Settings: new(suite.Settings)}
	full, calls := errors.New("disk full"), 0
	err := pool(t).Run(t.Context(), suite.Suite{test, test}, func(*results.Result) error { calls++; return full })
	assert.Equal(t, full, err)
	assert.Equal(t, 1, calls)

	err = Pool{Jobs: 1, Worker: []string{t.TempDir()}}.Run(t.Context(), suite.Suite{test}, nil)
	assert.ErrorContains(t, err, "cannot start a process")
}

func TestFirstDifference(t *testing.T) {
	long := strings.Repeat("é", 500)
	for _, c := range []struct {
		expected, actual string
		want             results.Difference
	}{
		{"a\nb\n", "a\nb \n", results.Difference{Line: 2, Expected: `"b"`, Actual: `"b "`}},
		{"a\n", "a\n\n", results.Difference{Line: 2, Expected: "(no such line)", Actual: `""`}},
		{"a\n", "", results.Difference{Line: 1, Expected: `"a"`, Actual: "(no such line)"}},
		{"a\n", "a", results.Difference{Line: 1, Expected: `"a"`, Actual: `"a" (with no line end)`}},
		{long + "x\n", long + "y\n", results.Difference{Line: 1, Expected: `..."` + long[:40] + `x"`, Actual: `..."` + long[:40] + `y"`}},
		{"x" + long, "\n", results.Difference{Line: 1, Expected: `"x` + long[:118] + `"...`, Actual: `""`}},
	} {
		assert.Equal(t, &c.want, firstDifference(c.expected, c.actual))
	}
}

func TestExcerptKeepsBothEnds(t *testing.T) {
	start, end := strings.Repeat("s", excerptSize), strings.Repeat("e", excerptSize)
	for _, size := range []int{1, 1000, 1 << 20} {
		var e excerpt
		for rest := []byte(start + strings.Repeat("m", 5000) + end); len(rest) > 0; rest = rest[min(size, len(rest)):] {
			e.add(rest[:min(size, len(rest))])
		}
		assert.Equal(t, start+"\n[5,000 bytes left out]\n"+end, e.String())
	}
}

func TestCommandForWindows(t *testing.T) {
	settings := suite.Settings{Dir: `C:\my tests\`, Flags: suite.Flags{Args: []string{`say "a&b"`}}, Stdin: suite.Content{Text: "1\n2>1\n"}}
	assert.Equal(t, `cd /d "C:\my tests\\" && (echo:1&echo:2^^^>1) | rvsim run bin\a.elf "say ""a&b"""`,
		reproduction(cmdShell(), "rvsim", suite.Test{Program: `bin\a.elf`, Settings: &settings}))
}
