package coverage

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

func content(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return strings.ReplaceAll(string(data), "\r", "")
}

// enter makes a working directory with these files.
func enter(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(name), 0o777))
		require.NoError(t, os.WriteFile(name, []byte(text), 0o666))
	}
}

func TestMergeEqualsOneRunOfBoth(t *testing.T) {
	const first, second = "addi a0, zero, -1; csrw mscratch, a0\n", "addi a1, zero, 1; sub a2, a1, zero\n"
	var total Data
	total.Merge(nil)
	for _, source := range []string{second, first} {
		text, err := json.Marshal(collect(t, "RV32I", Options{}, source))
		require.NoError(t, err)
		var d Data
		require.NoError(t, json.Unmarshal(text, &d))
		total.Merge(&d)
	}
	assert.Equal(t, collect(t, "RV32I", Options{}, first+second).counts, total.counts)
	assert.EqualValues(t, 2, total.runs)
	assert.EqualValues(t, uint64(math.MaxUint64), sum(math.MaxUint64-1, 2))
}

func TestMergeOfDifferentProcessors(t *testing.T) {
	a, b := collect(t, "RV64I", Options{Extensions: extI}, "nop"), collect(t, "RV32IM", Options{Level: Extended, Extensions: extM}, "nop")
	var forward, backward Data
	forward.Merge(a)
	forward.Merge(b)
	backward.Merge(b)
	backward.Merge(a)
	assert.Equal(t, forward, backward)
	s := forward.Summarise(1)
	assert.Equal(t, []string{"RV32IMSU", "RV64ISU"}, s.Processors)
	assert.Equal(t, Ratio{1, 52 + 13}, s.Instructions)
	assert.Equal(t, Extended, s.Level)
}

func TestWhichFilesAreRead(t *testing.T) {
	sample := content(t, "testdata/version1.json")
	runs := func(n string) string { return strings.Replace(sample, `"runs": 1`, `"runs": `+n, 1) }
	utf16, err := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(runs("2"), "\n", "\r\n"))
	require.NoError(t, err)
	enter(t, map[string]string{
		"runs/a.yaml": sample, "runs/deep/b.yaml": utf16, "runs/c,d.yaml": "\ufeff" + runs("4"),
		"runs/a.extended.yaml": strings.Replace(runs("8"), "basic", "extended", 1),
		"runs/all.yaml":        runs(`16, "merged": true`), "runs/.partial": sample[:60], "runs/a.elf": "\x7fELF", "runs/empty.log": "",
		"runs/results.jsonl": `{"coverage": ` + sample + "}\n{}", "runs/stats.json": `{"version": "1.0"}`,
		"sorted/a": strings.Replace(strings.Replace(sample, `"format": "rvsim-coverage",`, "", 1), `"runs"`, `"format": "rvsim-coverage", "runs"`, 1),
		"shards/1": runs(`32, "merged": true`), "shards/2": runs(`64, "merged": true`),
	})
	for _, c := range []struct {
		Inputs
		runs uint64
	}{
		{Inputs{Lists: []string{"runs"}}, 7},
		{Inputs{Lists: []string{"runs"}, Level: Extended}, 8},
		{Inputs{Lists: []string{"runs/deep"}, Level: Extended}, 2},
		{Inputs{Lists: []string{"runs", "runs/a.yaml", "runs/"}}, 7},
		{Inputs{Lists: []string{"runs/a.yaml,runs"}}, 7},
		{Inputs{Lists: []string{"runs/c,d.yaml"}}, 4},
		{Inputs{Lists: []string{"runs/a.yaml, runs/all.yaml,./runs/a.yaml,"}, Output: "runs/all.yaml"}, 17},
		{Inputs{Lists: []string{"sum,runs/a.yaml"}, Output: "sum"}, 1},
		{Inputs{Lists: []string{"sorted"}}, 1},
		{Inputs{Lists: []string{"shards"}}, 96},
		{Inputs{Lists: []string{"shards"}, Output: "shards/2"}, 32},
		{Inputs{Lists: []string{"sh*/[12]"}}, 96},
	} {
		d, err := c.Read()
		require.NoError(t, err, c)
		assert.Equal(t, c.runs, d.runs, c)
	}
}

func TestBadInputs(t *testing.T) {
	sample := content(t, "testdata/version1.json")
	with := func(old, replacement string) string { return strings.Replace(sample, old, replacement, 1) }
	enter(t, map[string]string{
		"cut/a": sample[:len(sample)/2], "newer/a": with(`"version": 1`, `"version": 2, "counts": 5`), "foreign/a": "coverage: 1",
		"negative": with(": 3", ": -3"), "processor": with("RV32IM", "RV128I"), "forged": with("Machine", `a\nb`), "level": with("basic", "all"),
		"bare": `{"format": "rvsim-coverage", "version": 1, "cover": "basic", "runs": 1}`,
	})
	for path, want := range map[string]string{
		"absent": "check the path", "cut": "damaged", "newer": "version 2", "foreign": "holds no coverage", "foreign/a": "not a coverage file",
		"negative": "damaged", "processor": "RV128I", "forged": `"a\nb" is not a name`, "level": "basic or extended", "bare": "missing", ",": "no coverage",
	} {
		_, err := Inputs{Lists: []string{path}}.Read()
		assert.ErrorContains(t, err, want, path)
		assert.ErrorContains(t, err, strings.Split(path, "/")[0])
	}
}
