package conformance

import (
	"context"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/sim"
)

// Debuggers, profilers and devices must see the same machine on every engine.
func TestRandomProgramsWithHooks(t *testing.T) {
	forEachProgram(t, randprog.Options{Scope: randprog.Full, Iterations: 600}, func(t *testing.T, p *randprog.Program, rng *rand.Rand) {
		h := &hooks{seed: rng.Uint64(), span: countInstructions(t, p)}
		runs := []runConfig{{engine: sim.Native, hooks: h}, {engine: sim.Auto, hooks: h}}
		if p.Seed%4 == 1 {
			runs = append(runs, runConfig{engine: sim.Closure, hooks: h, stepping: true})
		}
		compare(t, p, h.span, nil, runs)
	})
}

// hooks is a seeded choice of what to attach to a machine, and when.
type hooks struct {
	seed uint64
	// span is the number of instructions in the run.
	span uint64
}

// A hookRecorder hashes all that the hooks see. It is also a device.
type hookRecorder struct {
	m      *sim.Machine
	hash   uint64
	counts func() map[uint64]uint64
}

func (w *hookRecorder) mix(values ...uint64) {
	for _, v := range values {
		w.hash = (w.hash^v)*0x9e3779b97f4a7c15 + w.hash>>29
	}
}

func (w *hookRecorder) recordRegisters() {
	w.mix(w.m.Instructions(), w.m.PC())
	for n := range 32 {
		w.mix(w.m.X(n), w.m.F(n))
	}
}

func (w *hookRecorder) runTo(ctx context.Context, count uint64) {
	for w.m.Run(ctx, count-w.m.Instructions()).Reason == sim.Watchpoint {
		w.recordRegisters()
	}
}

func (w *hookRecorder) Load(offset uint64, size int) (uint64, bool) {
	w.Store(offset, size, 0)
	return w.hash, w.hash%64 != 0
}

func (w *hookRecorder) Store(offset uint64, size int, v uint64) bool {
	w.recordRegisters()
	w.mix(offset, uint64(size), v)
	return w.hash%64 != 0
}

func (w *hookRecorder) registers() []register {
	var counts uint64
	if w.counts != nil {
		for pc, n := range w.counts() {
			counts += (pc*0x9e3779b97f4a7c15>>7 | 1) * n
		}
	}
	return []register{{"the hash of what hooks saw", w.hash}, {"the hash of execution counts", counts}}
}

func (h *hooks) attach(t *testing.T, m *sim.Machine, p *randprog.Program) *hookRecorder {
	w := &hookRecorder{m: m}
	if h == nil {
		return w
	}
	rng := rand.New(rand.NewPCG(h.seed, 0))
	// temporarily attaches a hook for a random part of the run.
	temporarily := func(attach func() (remove func())) {
		from := rng.Uint64N(h.span)
		until := from + rng.Uint64N(h.span/8)
		m.OnCount(from, func() { m.OnCount(until, attach()) })
	}
	labels := slices.Sorted(maps.Values(p.Symbols))
	for range 20 {
		label := labels[rng.IntN(len(labels))]
		temporarily(func() func() { return m.OnReach(label, w.recordRegisters) })
		m.OnCount(rng.Uint64N(h.span), func() {
			const softwareInterrupt = 2
			m.SetCSR(csr.Mip, softwareInterrupt)
		})
	}
	for range 3 {
		addr, size, kind := p.Busy+rng.Uint64N(128)-64, 1+rng.Uint64N(16), sim.WatchKind(1+rng.IntN(3))
		temporarily(func() func() { return m.Watch(addr, size, kind) })
		temporarily(func() func() {
			return m.OnStore(addr, size, func(pa uint64, size int, v uint64) { w.Store(pa, size, v) })
		})
	}
	if rng.IntN(2) == 0 {
		m.OnCount(rng.Uint64N(h.span/2), func() { w.counts = m.CountExecutions() })
	}
	if rng.IntN(2) == 0 {
		m.OnCount(rng.Uint64N(h.span), func() { require.NoError(t, m.AddDevice(p.Busy+16, 16, w)) })
	}
	return w
}
