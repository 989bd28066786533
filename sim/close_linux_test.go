package sim_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

// mapped returns the bytes of this process's mappings, and of those that are executable.
func mapped(t *testing.T) (all, executable uint64) {
	maps, err := os.ReadFile("/proc/self/maps")
	require.NoError(t, err)
	for line := range strings.Lines(string(maps)) {
		var start, end uint64
		var permissions string
		_, err := fmt.Sscanf(line, "%x-%x %s", &start, &end, &permissions)
		require.NoError(t, err)
		all += end - start
		if strings.Contains(permissions, "x") {
			executable += end - start
		}
	}
	return all, executable
}

func TestCloseFreesMappings(t *testing.T) {
	const machines, heapGrowth = 100, 1 << 30
	kernel := testenv.Testdata(t, "board", "scheduler.rv64.elf")
	all, executable := mapped(t)
	for range machines {
		m, err := sim.New(sim.Config{Engine: sim.Native, Board: &sim.VirtBoard{Kernel: kernel}})
		require.NoError(t, err)
		require.Equal(t, sim.Limit, m.Run(t.Context(), 20_000).Reason)
		require.NoError(t, m.Close())
		assert.Equal(t, sim.Failed, m.Run(t.Context(), 1).Reason)

		_, err = sim.New(sim.Config{Board: &sim.VirtBoard{Memory: 1}})
		require.Error(t, err, "this fails after memory is reserved")
	}
	allNow, executableNow := mapped(t)
	assert.Less(t, allNow, all+heapGrowth)
	assert.Equal(t, executable, executableNow)
}
