package randprog_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/internal/test/randprog"
)

func generate(t *testing.T, o randprog.Options) *randprog.Program {
	t.Helper()
	p, err := randprog.Generate(o)
	require.NoError(t, err)
	return p
}

func TestTheSeedDecidesTheProgram(t *testing.T) {
	o := randprog.Options{Seed: 1, XLEN: 64, Scope: randprog.Full}
	first := generate(t, o)
	assert.Equal(t, first, generate(t, o))
	o.Seed++
	assert.NotEqual(t, first.Source, generate(t, o).Source)
}

func TestProgramsUseNearlyEveryInstruction(t *testing.T) {
	// The halt is for directed tests, and the short jumps could not reach.
	const leftOut = "wfi c.j c.jal"
	words := regexp.MustCompile(`[a-z][a-z.0-9]*`)
	for _, xlen := range []int{32, 64} {
		missing := map[string]bool{}
		for _, raw := range decode.Encodings(xlen) {
			missing[decode.Mnemonic(raw, xlen)] = true
		}
		for seed := uint64(0); seed < 200 && len(missing) > 0; seed++ {
			p := generate(t, randprog.Options{Seed: seed, XLEN: xlen, Scope: randprog.Full})
			for _, word := range append(words.FindAllString(p.Source, -1), strings.Fields(leftOut)...) {
				delete(missing, word)
			}
		}
		assert.Empty(t, missing, "RV%d", xlen)
	}
}
