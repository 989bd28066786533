package board_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/sim"
)

// These are the registers of the PLIC specification. Context 0 is machine mode, and 1 supervisor mode.
const pending = plic + 0x1000

func priority(source uint64) uint64   { return plic + 4*source }
func enable(context uint64) uint64    { return plic + 0x2000 + 0x80*context }
func threshold(context uint64) uint64 { return plic + 0x20_0000 + 0x1000*context }
func claim(context uint64) uint64     { return threshold(context) + 4 }

func (r *rig) source(n int, level uint64) func(bool) {
	set, err := r.PLICSource(n)
	require.NoError(r.t, err)
	r.store("sw", priority(uint64(n)), level)
	return set
}

func TestClaimsFollowPriorityThenNumber(t *testing.T) {
	r := newRig(t, sim.Config{})
	for source, level := range map[int]uint64{1: 0, 2: 1, 40: 5, 33: 5, 95: 7} {
		r.source(source, level)(true)
	}
	assert.EqualValues(t, 1<<1|1<<8, r.load("lwu", pending+4))
	assert.Zero(t, r.load("lw", claim(0)), "none is enabled")
	for word := range uint64(3) {
		r.store("sw", enable(0)+4*word, 0xffffffff)
	}
	for _, want := range []uint64{95, 33, 40, 2} {
		assert.EqualValues(t, 1<<11, r.csr(csr.Mip))
		assert.Equal(t, want, r.load("lw", claim(0)))
	}
	assert.Zero(t, r.load("lw", claim(0)), "priority 0 never interrupts")
	assert.Zero(t, r.csr(csr.Mip))
}

func TestThresholdAndCompletion(t *testing.T) {
	r := newRig(t, sim.Config{})
	set := r.source(5, 3)
	set(true)
	r.store("sw", threshold(1), 3)
	r.store("sw", enable(1), 1<<5)
	assert.Zero(t, r.csr(csr.Mip))
	r.store("sw", threshold(1), 2)
	assert.EqualValues(t, 1<<9, r.csr(csr.Mip))

	assert.EqualValues(t, 5, r.load("lw", claim(1)))
	r.store("sw", claim(0), 5)
	r.store("sw", claim(1), 0xffffffff)
	assert.Zero(t, r.csr(csr.Mip), "only an enabled source is completed")
	r.store("sw", claim(1), 5)
	assert.EqualValues(t, 5, r.load("lw", claim(1)), "the line is still high")
	set(false)
	r.store("sw", claim(1), 5)
	assert.Zero(t, r.csr(csr.Mip))
}

func TestRequestOutlastsItsLine(t *testing.T) {
	for context, interrupt := range []uint64{1 << 11, 1 << 9} {
		r, context := newRig(t, sim.Config{}), uint64(context)
		set := r.source(37, 1)
		set(true)
		set(false)
		assert.EqualValues(t, 1<<5, r.load("lw", pending+4), "even while it is not enabled")
		r.store("sw", enable(context)+4, 1<<5)
		r.store("sw", claim(context), 37)
		assert.Equal(t, interrupt, r.csr(csr.Mip), "a completion is no claim")
		assert.EqualValues(t, 37, r.load("lw", claim(context)))
		assert.Zero(t, r.load("lw", pending+4))

		set(true)
		set(false)
		r.store("sw", claim(context), 37)
		assert.Zero(t, r.csr(csr.Mip), "the gateway forwards nothing between a claim and its completion")

		set(true)
		r.load("lw", claim(context))
		r.store("sw", claim(context), 37)
		set(false)
		assert.EqualValues(t, 37, r.load("lw", claim(context)), "the line was high at the completion")
	}
}

func TestClaimIgnoresTheThreshold(t *testing.T) {
	r := newRig(t, sim.Config{})
	r.source(5, 1)(true)
	r.store("sw", enable(0), 1<<5)
	r.store("sw", threshold(0), 7)
	assert.EqualValues(t, 5, r.load("lw", claim(0)))
}

func TestResetKeepsOnlyTheRequestsOfHighLines(t *testing.T) {
	r := newRig(t, sim.Config{})
	r.source(1, 1)(true)
	pulse := r.source(2, 1)
	pulse(true)
	pulse(false)
	r.Reset()
	assert.EqualValues(t, 1<<1, r.load("lw", pending))
}

func TestPLICKeepsOnlyImplementedBits(t *testing.T) {
	r := newRig(t, sim.Config{})
	for address, want := range map[uint64]uint64{
		priority(0): 0, priority(95): 7, priority(96): 0, pending: 0,
		enable(1): 0xfffffffe, enable(1) + 12: 0, enable(2): 0, threshold(1): 7, threshold(2): 0,
	} {
		r.store("sw", address, 0xffffffff)
		assert.Equal(t, want, r.load("lwu", address), "%#x", address)
	}
}

func TestSourceMustBeFree(t *testing.T) {
	r := newRig(t, sim.Config{})
	for _, source := range []int{-1, 0, 10, 96} {
		_, err := r.PLICSource(source)
		assert.ErrorContains(t, err, "no free source")
	}
}
