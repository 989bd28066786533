package randprog

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/test/asm"
)

func generate(t *testing.T, o Options) *Program {
	t.Helper()
	p, err := Generate(o)
	require.NoError(t, err)
	return p
}

func TestTheSeedDecidesTheProgram(t *testing.T) {
	o := Options{Seed: 1, XLEN: 64, Scope: Full}
	first := generate(t, o)
	assert.Equal(t, first, generate(t, o))
	o.Seed++
	assert.NotEqual(t, first.Source, generate(t, o).Source)
}

// leftOut holds the instructions that random programs do without. The halt is for
// directed tests, and the short jumps could not reach their targets.
var leftOut = []string{"wfi", "c.j", "c.jal"}

const howToAdd = `No random program for RV%d has these instructions: %v.
Most rows are drawn by their meaning and their Format: see sortRows in rows.go. For any other,
write a fragment that sets up its operands, as amo does in atomic.go, and list that in
families in fragment.go. If no random program can use it, add it to leftOut.`

func TestProgramsUseNearlyEveryInstruction(t *testing.T) {
	// There are so many seeds that even the rarest instruction is not missed by chance.
	const seeds = 1000
	for _, xlen := range []int{32, 64} {
		missing := map[string]bool{}
		for row := range ext.Max(xlen).With(ext.N).Insts() {
			missing[row.Name] = true
		}
		for seed := uint64(0); seed < seeds && len(missing) > 0; seed++ {
			_, p := write(Options{Seed: seed, XLEN: xlen, Scope: Full})
			for _, word := range append(strings.Fields(strings.ReplaceAll(p.Source, ";", " ")), leftOut...) {
				delete(missing, word)
			}
		}
		if len(missing) > 0 {
			t.Errorf(howToAdd, xlen, slices.Sorted(maps.Keys(missing)))
		}
	}
}

// The row is lr.w without its Op, which makes it like the Exec row of a new extension.
func TestAnExecRowNeedsNoFragmentOfItsOwn(t *testing.T) {
	row := *ext.RowNamed("lr.w", 64)
	row.Op = isa.GenericHart
	g, _ := write(Options{XLEN: 64, Scope: Full})
	g.rows.others, g.reserved = nil, 0
	g.rows.add(&row)
	source := g.capture(g.otherInstruction).String()
	assert.Contains(t, source, "lr.w")
	_, err := asm.Assemble(64, source)
	assert.NoError(t, err)
}

func TestSomeSeedsUseEveryExtensionUnlessToldNotTo(t *testing.T) {
	for _, onlyGC := range []bool{false, true} {
		processors := map[string]bool{}
		for seed := range uint64(4) {
			p := generate(t, Options{Seed: seed, XLEN: 64, OnlyGC: onlyGC})
			processors[p.Variant+p.ISA] = true
			assert.Equal(t, p.ISA != "", strings.Contains(p.Source, "czero"), "seed %d", seed)
		}
		assert.True(t, processors["RV64GC"])
		assert.Equal(t, !onlyGC, processors[ext.Max(64).String()])
	}
}
