package conformance

import (
	"context"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state/probe"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// hasNativeTier reports false on a host where every engine runs closures. It takes
// the word of the native engine's warning, and only about the host's architecture or
// processor: a native tier that fails for another reason must fail the tests.
var hasNativeTier = sync.OnceValue(func() bool {
	has, config := true, bare("RV64GC", sim.Native)
	config.Log = func(m trace.Message) {
		if strings.Contains(m.Text, "there is no native tier for") || strings.Contains(m.Text, "this processor lacks") {
			has = false
		}
	}
	m, err := sim.New(config)
	if err != nil {
		panic(err)
	}
	defer m.Close()
	const jumpToItself = 0x6f
	if err := m.WritePhysical(m.PC(), []byte{jumpToItself, 0, 0, 0}); err != nil {
		panic(err)
	}
	m.Run(context.Background(), 1000)
	return has
})

// A nativeCounter counts the instructions that a machine runs as native code.
type nativeCounter struct {
	m              *sim.Machine
	entered, count uint64
}

func (c *nativeCounter) Entering(_, most uint64) uint64 {
	c.entered = c.m.Instructions()
	return most
}

func (c *nativeCounter) Returned() { c.count += c.m.Instructions() - c.entered }

// Code that stayed on closures would pass every comparison.
func TestGeneratedProgramsGetHotOnTheDefaultEngine(t *testing.T) {
	if !hasNativeTier() {
		t.Skip("this host has no native tier")
	}
	var native, total uint64
	for seed := range uint64(4) {
		p, err := randprog.Generate(randprog.Options{Seed: seed, XLEN: 32 << (seed % 2), Scope: randprog.Full})
		require.NoError(t, err)
		c := &nativeCounter{m: runConfig{engine: sim.Auto}.boot(t, p)}
		require.Equal(t, sim.Paused, c.m.Run(probe.With(t.Context(), c), longest).Reason)
		native, total = native+c.count, total+c.m.Instructions()
		require.NoError(t, c.m.Close())
	}
	assert.Greater(t, native, total/2)
}

// A withholder is a lockstep that makes the back end do without its selector for some
// encodings. The chance for each encoding is 1 in oneIn.
type withholder struct {
	*lockstep
	seed, oneIn uint64
	withheld    int
}

func (w *withholder) Withholds(in *isa.Inst) bool {
	if rand.NewPCG(w.seed, uint64(in.Raw)).Uint64()%w.oneIn != 0 {
		return false
	}
	w.withheld++
	return true
}

// Any instruction but a jump or a branch may lack a selector. Withholding only a few
// puts their exits among optimised code.
func TestRandomProgramsWithSelectorsWithheld(t *testing.T) {
	if !hasNativeTier() {
		t.Skip("this host has no native tier")
	}
	forEachProgram(t, randprog.Options{Scope: randprog.Full, Iterations: 40}, func(t *testing.T, p *randprog.Program, rng *rand.Rand) {
		reference := runConfig{engine: sim.Closure}.boot(t, p)
		defer reference.Close()
		wantCounts := reference.CountExecutions()
		require.Equal(t, sim.Paused, reference.Run(t.Context(), longest).Reason)

		// Counting executions turns if-conversion off, so one run does without it.
		for _, c := range []struct {
			oneIn    uint64
			counting bool
		}{{1, true}, {3, true}, {10, false}} {
			config := runConfig{engine: sim.Native}
			m := config.boot(t, p)
			defer m.Close()
			var counts func() map[uint64]uint64
			if c.counting {
				counts = m.CountExecutions()
			}
			w := &withholder{lockstep: config.startLockstep(t, p, m), seed: rng.Uint64(), oneIn: c.oneIn}
			defer w.close()
			m.Run(probe.With(t.Context(), w), longest)
			assert.NotZero(t, w.withheld, "%+v", c)
			assert.Empty(t, snap(reference, p.Memory).diff(snap(m, p.Memory)), "%+v", c)
			if c.counting {
				assert.Equal(t, wantCounts(), counts(), "%+v", c)
			}
		}
	})
}
