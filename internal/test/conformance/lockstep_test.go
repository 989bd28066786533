package conformance

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/state/probe"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/sim"
)

// A lockstep runs a second machine on closures. Each time that native code returns, it
// compares every register with that machine's, before the guest can overwrite one.
type lockstep struct {
	t            *testing.T
	config       runConfig
	program      *randprog.Program
	m, reference *sim.Machine
	rng          *rand.Rand

	// entered and allowed are the instruction count and the limit at the latest entry
	// to native code.
	entered, allowed uint64
	comparisons      int
}

// startLockstep starts to follow m, which has not run yet. The caller closes the result.
func (rc runConfig) startLockstep(t *testing.T, p *randprog.Program, m *sim.Machine) *lockstep {
	return &lockstep{t: t, config: rc, program: p, m: m, reference: rc.reference().boot(t, p), rng: rand.New(rand.NewPCG(p.Seed, 1))}
}

// close also fails a run that reached the program's end on the native engine with
// nothing compared.
func (l *lockstep) close() {
	l.reference.Close()
	if hasNativeTier() && l.config.engine == sim.Native && l.program.Done != 0 && l.m.PC() == l.program.Done {
		assert.NotZero(l.t, l.comparisons, "native code never returned to the lockstep")
	}
}

// context returns the context that the followed machine must run with.
func (l *lockstep) context() context.Context { return probe.With(l.t.Context(), l) }

// Entering may lower the limit, so that native code returns at loop heads, calls and
// links too.
func (l *lockstep) Entering(least, most uint64) uint64 {
	l.entered, l.allowed = l.m.Instructions(), most
	if l.config.lowLimits {
		l.allowed = min(least+l.rng.Uint64N(1<<l.rng.IntN(12)), most)
	}
	return l.allowed
}

func (l *lockstep) Returned() {
	ran := l.m.Instructions() - l.entered
	if ran > l.allowed {
		l.t.Fatalf("%s: native code ran %d instructions from count %d, with a limit of %d",
			l.config.describe(l.program), ran, l.entered, l.allowed)
	}
	if ran == 0 {
		return // The machine may have taken an interrupt that the reference has yet to take.
	}
	l.comparisons++
	l.reference.Run(l.t.Context(), l.m.Instructions()-l.reference.Instructions())
	if !sameRegisters(l.m, l.reference) || !l.sameFlags() {
		l.t.Fatalf("%s: wrong where native code returns after %d instructions, having started after %d\n%s%s",
			l.config.describe(l.program), l.m.Instructions(), l.entered,
			snap(l.reference, nil).diff(snap(l.m, nil)), l.config.listing(l.t, l.program, l.m.Instructions()))
	}
}

// sameRegisters is much quicker than comparing snapshots.
func sameRegisters(a, b *sim.Machine) bool {
	for n := range 32 {
		if a.X(n) != b.X(n) || a.F(n) != b.F(n) {
			return false
		}
	}
	return a.PC() == b.PC() && a.Instructions() == b.Instructions() && sameCSR(a, b, csr.Mstatus)
}

func sameCSR(a, b *sim.Machine, n csr.Number) bool {
	x, _ := a.CSR(n)
	y, _ := b.CSR(n)
	return x == y
}

// sameFlags also accepts the flags of the next instruction. Native code may try a
// floating-point instruction before it leaves that to the hart.
func (l *lockstep) sameFlags() bool {
	if !sameCSR(l.m, l.reference, csr.Fcsr) {
		l.reference.Run(l.t.Context(), 1)
	}
	return sameCSR(l.m, l.reference, csr.Fcsr)
}
