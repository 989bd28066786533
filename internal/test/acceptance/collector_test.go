package acceptance

import (
	"context"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

// Generated code holds pointers that Go's collector cannot see. The workloads
// check their own results.
func TestWorkloadsBesideAConstantCollector(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	var collector sync.WaitGroup
	defer collector.Wait()
	defer stop()
	collector.Go(func() {
		for ctx.Err() == nil {
			runtime.GC()
		}
	})
	for _, name := range []string{"rewrite", "paged-short", "double", "interp"} {
		for _, engine := range engines {
			m, err := sim.New(sim.Config{RunDefaults: true, Engine: engine, Args: []string{"1"}})
			require.NoError(t, err)
			require.NoError(t, m.Load(testenv.Testdata(t, name+".rv64.elf")))
			assert.Equal(t, sim.Stop{Reason: sim.Exited}, m.Run(ctx, sim.NoLimit), "%s on %s", name, engine)
			require.NoError(t, m.Close())
		}
	}
}
