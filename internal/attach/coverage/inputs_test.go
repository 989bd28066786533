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

// enter changes to a new working directory that holds the given files.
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
	a, b := collect(t, "RV64I", Options{Extensions: extensions(t, "I")}, "nop"), collect(t, "RV32IM", Options{Level: Extended, Extensions: extensions(t, "M")}, "nop")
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

// stored returns d as it is read back from a file, and the file's header.
func stored(t *testing.T, d *Data) (read *Data, h header) {
	t.Helper()
	text, err := json.Marshal(d)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(text, &read))
	require.NoError(t, json.Unmarshal(text, &h))
	return read, h
}

func TestMergeWithAndWithoutAnExtension(t *testing.T) {
	without, _ := stored(t, collect(t, "RV32I", Options{}, "nop"))
	with, _ := stored(t, collect(t, "rv32i_zicond", Options{}, "czero.nez a0, a0, a0"))
	var forward, backward Data
	forward.Merge(without)
	forward.Merge(with)
	backward.Merge(with)
	backward.Merge(without)
	assert.Equal(t, forward, backward)
	s := forward.Summarise(1)
	assert.Equal(t, []string{"RV32ISU", "RV32ISU_Zicond"}, s.Processors)
	assert.Equal(t, Ratio{2, without.Summarise(1).Instructions.Of + 2}, s.Instructions)
}

func TestOnlyLaterExtensionsNeedVersion2(t *testing.T) {
	for _, c := range []struct {
		processor, list string
		version         int
	}{
		{"RV64GCN", "rv64gc_zicntr_zihpm,Privileged", 1},
		{"RV32EC", "I", 1},
		{"rv64gc_zicond", "I", 2},
		{"RV64GC", "Zicond", 2},
	} {
		d := collect(t, c.processor, Options{Extensions: extensions(t, c.list)}, "nop")
		read, h := stored(t, d)
		assert.Equal(t, c.version, h.Version, c)
		assert.Equal(t, d, read, c)
	}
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
		"cut/a": sample[:len(sample)/2], "newer/a": with(`"version": 1`, `"version": 99, "counts": 5`), "foreign/a": "coverage: 1",
		"negative": with(": 3", ": -3"), "processor": with("RV32IM", "RV128I"), "forged": with("Machine", `a\nb`), "level": with("basic", "all"),
		"bare":            `{"format": "rvsim-coverage", "version": 1, "cover": "basic", "runs": 1}`,
		"spelling":        with("RV32IM", "RV32I_M"),
		"null":            with(`"RV32IM"`, "null"),
		"later-processor": strings.Replace(with("RV32IM", "RV32IM_Xlater"), `"version": 1`, `"version": 2`, 1),
		"later-list":      strings.Replace(with(`"M"`, `"M,Xlater"`), `"version": 1`, `"version": 2`, 1),
	})
	for path, want := range map[string]string{
		"absent": "check the path", "cut": "damaged", "newer": "version 99", "foreign": "holds no coverage", "foreign/a": "not a coverage file",
		"negative": "damaged", "processor": "RV128I", "forged": `"a\nb" is not a name`, "level": "basic or extended", "bare": "missing", ",": "no coverage",
		"spelling": "is not a processor", "null": "missing", "later-processor": `"RV32IM_Xlater", which this rvsim does not know`, "later-list": `"Xlater", which this rvsim does not know`,
	} {
		_, err := Inputs{Lists: []string{path}}.Read()
		assert.ErrorContains(t, err, want, path)
		assert.ErrorContains(t, err, strings.Split(path, "/")[0])
	}
}
