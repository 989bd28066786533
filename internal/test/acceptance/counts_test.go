package acceptance

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

// A run of longRun instructions or more would take too long on closures.
const longRun = 100_000_000

func TestReleasedCountsStay(t *testing.T) {
	testenv.EachRelease(t, func(t *testing.T, dir string) {
		for _, line := range testenv.ReadLines(t, filepath.Join(dir, "counts.txt")) {
			count, words, _ := strings.Cut(line, " ")
			want, err := strconv.ParseUint(count, 10, 64)
			require.NoError(t, err)
			for _, engine := range engines {
				if want >= longRun && (engine != sim.Auto || runtime.GOARCH != "amd64" || testing.Short()) {
					continue
				}
				t.Run(words+" on "+engine.String(), func(t *testing.T) {
					t.Parallel()
					// The limit ends a run that does not end by itself.
					flags := []string{"--engine", engine.String(), "--finishafter", strconv.FormatUint(2*want, 10)}
					stats := statisticsOf(t, 0, append(flags, strings.Fields(words)...)...)
					assert.Equal(t, want, uint64(stats["instructions"].(float64)))
				})
			}
		}
	})
}

func TestEveryProgramHasAPinnedCount(t *testing.T) {
	var pinned []string
	testenv.EachRelease(t, func(t *testing.T, dir string) {
		pinned = append(pinned, strings.Fields(testenv.ReadFile(t, filepath.Join(dir, "counts.txt")))...)
	})
	require.NoError(t, fs.WalkDir(os.DirFS(testenv.Testdata(t)), ".", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".elf" {
			assert.Contains(t, pinned, name, "add its count to counts.txt of the last release")
		}
		return err
	}))
}
