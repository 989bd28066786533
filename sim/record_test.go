package sim_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// A record compares only the registers that its instruction can have changed. This test
// compares all of them.
func TestRecordsMissNoChange(t *testing.T) {
	for seed := range uint64(6) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			p, err := randprog.Generate(randprog.Options{Seed: seed, XLEN: 32 << (seed % 2), Scope: randprog.Full, Iterations: 8})
			require.NoError(t, err)
			m, err := sim.New(sim.Config{Variant: p.Variant, ISA: p.ISA, Overrides: p.Overrides})
			require.NoError(t, err)
			defer m.Close()
			require.NoError(t, p.Load(m))

			before := allRegisters(m)
			for m.PC() != p.Done && m.Instructions() < 30_000 {
				step, stop := m.Step()
				require.Equal(t, sim.Limit, stop.Reason)
				after := allRegisters(m)
				if want := changesBetween(before, after); !slices.Equal(want, step.Changes) {
					require.Equal(t, want, step.Changes, "instruction %d, %08x", step.Number, step.Raw)
				}
				before = after
			}
		})
	}
}

type registerValue struct {
	register trace.Register
	value    uint64
}

func allRegisters(m *sim.Machine) []registerValue {
	values := make([]registerValue, 0, 192)
	for n := range 32 {
		values = append(values, registerValue{trace.X0 + trace.Register(n), m.X(n)})
	}
	for n := range 32 {
		values = append(values, registerValue{trace.F0 + trace.Register(n), m.F(n)})
	}
	for _, n := range slices.DeleteFunc(m.CSRs(), csr.Number.IsCounter) {
		v, _ := m.CSR(n)
		values = append(values, registerValue{trace.CSR0 + trace.Register(n), v})
	}
	return values
}

// changesBetween lists the registers whose values differ. It leaves out the CSRs that a write
// to misa adds or removes.
func changesBetween(before, after []registerValue) (changes []trace.Change) {
	for _, now := range after {
		for len(before) > 1 && before[0].register < now.register {
			before = before[1:]
		}
		if old := before[0]; old.register == now.register && old.value != now.value {
			changes = append(changes, trace.Change{Register: now.register, Old: old.value, New: now.value})
		}
	}
	return changes
}
