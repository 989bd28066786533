package report

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

func TestJUnitVersion1(t *testing.T) {
	set, err := results.Open("../results/testdata/v1.jsonl")
	require.NoError(t, err)
	defer set.Close()
	want, err := os.ReadFile("testdata/v1.xml")
	require.NoError(t, err)
	var got strings.Builder
	require.NoError(t, JUnit(&got, set, nil))
	assert.Equal(t, strings.ReplaceAll(string(want), "\r\n", "\n"), got.String())
}

func TestPageLimitsItsDetails(t *testing.T) {
	var file, page strings.Builder
	require.NoError(t, results.WriteRun(&file, results.Run{Index: 1, Count: 1, Tests: maxDetailed + 2}))
	for i := range maxDetailed + 2 {
		require.NoError(t, results.Write(&file, &results.Result{Brief: results.Brief{Name: fmt.Sprint(i), Status: results.Fail}}))
	}
	set, err := results.Load("r", strings.NewReader(file.String()))
	require.NoError(t, err)
	require.NoError(t, Page{Results: set}.Write(&page))
	assert.Equal(t, maxDetailed, strings.Count(page.String(), `class="failure"`))
	assert.Equal(t, maxDetailed+2, strings.Count(page.String(), `<td class="fail">`))
	assert.Contains(t, page.String(), "2 more are listed")
}

// screen returns what a terminal shows once carriage returns have done their work.
func screen(output string) (lines []string) {
	for line := range strings.SplitSeq(output, "\n") {
		shown := ""
		for piece := range strings.SplitSeq(line, "\r") {
			shown = piece + shown[min(len(shown), len(piece)):]
		}
		lines = append(lines, strings.TrimRight(shown, " "))
	}
	return lines
}

func TestProgressOnATerminal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		p := Progress{Out: &out, Total: 4, Shard: suite.Whole, Width: func() int { return 29 }}
		p.Start()
		synctest.Wait()
		p.Add(&results.Result{Brief: results.Brief{Name: "good", Status: results.Pass}})
		p.Add(&results.Result{Brief: results.Brief{Name: "bad", Status: results.Fail}, Message: "why", Command: "how"})
		time.Sleep(2 * time.Second)
		synctest.Wait()
		failure := []string{"FAIL  bad (0 instructions)", "      why", "      reproduce: how"}
		assert.Equal(t, append(failure, "[====    ] 2/4, 1 failed, 2s"), screen(out.String()))
		p.Finish()
		time.Sleep(time.Second)
		assert.Equal(t, append(failure, "2 tests: 1 passed, 1 failed; 2 more did not finish; 0 instructions in 2.00 s", ""), screen(out.String()))
	})
}
