package conformance

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/cpu"

	"github.com/rvsim-project/rvsim/internal/state/probe"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/sim"
)

// hasNativeTier is false on a host where every engine runs closures.
var hasNativeTier = runtime.GOARCH == "amd64" && cpu.X86.HasAVX && cpu.X86.HasBMI2 && cpu.X86.HasFMA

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
	if !hasNativeTier {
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
