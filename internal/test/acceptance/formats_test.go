package acceptance

import (
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

// object is a JSON object. Unlike a struct, it keeps every field.
type object map[string]any

func decodeObject(t *testing.T, text string) (o object) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(text), &o))
	return o
}

func objectOf(t *testing.T, value any) object {
	t.Helper()
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return decodeObject(t, string(text))
}

// assertHasFields checks that got has every field of want. It may have more.
func assertHasFields(t *testing.T, want, got object) {
	t.Helper()
	for field, value := range want {
		assert.Equal(t, value, got[field], "%s of %v", field, want["name"])
	}
}

// readResults returns the first line of a result file, and the others by their test's name.
func readResults(t *testing.T, path string) (run object, tests map[string]object) {
	lines := testenv.ReadLines(t, path)
	tests = map[string]object{}
	for _, line := range lines[1:] {
		test := decodeObject(t, line)
		tests[test["name"].(string)] = test
	}
	return decodeObject(t, lines[0]), tests
}

func TestReleasedResultsOpenWhole(t *testing.T) {
	testenv.EachRelease(t, func(t *testing.T, dir string) {
		path := filepath.Join(dir, "results.jsonl")
		run, tests := readResults(t, path)
		set, err := results.Open(path)
		require.NoError(t, err)
		defer set.Close()

		require.Len(t, set.Runs(), 1)
		delete(run, "type")
		assertHasFields(t, run, objectOf(t, set.Runs()[0]))
		require.Len(t, set.Entries, len(tests))
		for _, entry := range set.Entries {
			result, err := entry.Read()
			require.NoError(t, err)
			delete(tests[entry.Name], "type")
			assertHasFields(t, tests[entry.Name], objectOf(t, result))
		}
	})
}

// runReleasedSuite runs a release's manifest, in which some tests fail on
// purpose, and returns its results.
func runReleasedSuite(t *testing.T, dir, resultFile string, flags ...string) map[string]object {
	words := append([]string{testenv.Binary(t), "test", "--shard", "1/1", "--results", resultFile, "suite.yaml"}, flags...)
	status, output := shell{T: t, dir: dir}.try(words...)
	assert.Equal(t, 1, status, output)
	require.FileExists(t, resultFile, output)
	run, tests := readResults(t, resultFile)
	released, _ := readResults(t, filepath.Join(dir, "results.jsonl"))
	require.NotEqual(t, released["started"], run["started"], "the suite did not start: %s", output)
	return tests
}

func TestAReleasedManifestKeepsItsVerdicts(t *testing.T) {
	testenv.EachRelease(t, func(t *testing.T, dir string) {
		_, want := readResults(t, filepath.Join(dir, "results.jsonl"))
		got := runReleasedSuite(t, dir, filepath.Join(t.TempDir(), "results.jsonl"))
		require.Len(t, got, len(want))
		for name, test := range want {
			for _, field := range strings.Fields("status ending exit_code instructions cause difference stdout") {
				assert.Equal(t, test[field], got[name][field], "%s of %s", field, name)
			}
		}
	})
}

func TestAReleasedJournalResumes(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a fingerprint has the paths of the host that wrote it")
	}
	testenv.EachRelease(t, func(t *testing.T, dir string) {
		released, journal := filepath.Join(dir, "results.jsonl"), filepath.Join(t.TempDir(), "results.jsonl")
		require.NoError(t, os.WriteFile(journal, []byte(testenv.ReadFile(t, released)), 0o644))
		_, want := readResults(t, released)
		got := runReleasedSuite(t, dir, journal, "--resume")
		for name, test := range want {
			assertHasFields(t, test, got[name]) // A test that ran again would have another time.
		}
	})
}

func TestReleasedCoverageOpensWhole(t *testing.T) {
	testenv.EachRelease(t, func(t *testing.T, dir string) {
		s, released := newShell(t), filepath.Join(dir, "coverage.json")
		s.run(testenv.Binary(t), "--nosimulation", "--inputfiles", released, "--outputfile", "merged.json")
		merged := testenv.ReadFile(t, filepath.Join(s.dir, "merged.json"))
		assertHasFields(t, decodeObject(t, testenv.ReadFile(t, released)), decodeObject(t, merged))
	})
}

// Only users' scripts read statistics, so the same run must write the same fields.
func TestReleasedStatisticsKeepTheirFields(t *testing.T) {
	testenv.EachRelease(t, func(t *testing.T, dir string) {
		want := decodeObject(t, testenv.ReadFile(t, filepath.Join(dir, "stats.json")))
		got := statisticsOf(t, 1, "--memorylimit", "64K", "sort.rv32.elf")
		for _, field := range strings.Fields("version error simulated_mips user_seconds system_seconds elapsed_seconds") {
			assert.IsType(t, want[field], got[field], field)
			delete(want, field)
		}
		assertHasFields(t, want, got)
	})
}

// statisticsOf runs `rvsim run` in testdata, and returns its statistics file.
func statisticsOf(t *testing.T, wantStatus int, words ...string) object {
	path := filepath.Join(t.TempDir(), "stats.json")
	s := shell{T: t, dir: testenv.Testdata(t)}
	status, output := s.try(append([]string{testenv.Binary(t), "run", "--statsfile", path}, words...)...)
	require.Equal(t, wantStatus, status, output)
	return decodeObject(t, testenv.ReadFile(t, path))
}
