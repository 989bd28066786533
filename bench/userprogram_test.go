package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/asm"
)

func TestParseSpec(t *testing.T) {
	for _, c := range []struct {
		spec  string
		kind  kind
		words []string
	}{
		{"a.elf", kindOther, []string{"a.elf"}},
		{"float=a.elf  0 x=1 ", kindFloat, []string{"a.elf", "0", "x=1"}},
		{`x=1.elf "two words"`, kindOther, []string{"x=1.elf", "two words"}},
	} {
		k, words, err := parseSpec(c.spec)
		require.NoError(t, err)
		assert.Equal(t, c.kind, k)
		assert.Equal(t, c.words, words)
	}
	for _, spec := range []string{"", "float=", `a.elf "open`, "a.elf\nb.elf"} {
		_, _, err := parseSpec(spec)
		assert.ErrorContains(t, err, "give a file and its arguments", "%q", spec)
	}
}

func FuzzParseSpec(f *testing.F) {
	f.Add(`float=a.elf "b c" d`)
	f.Fuzz(func(t *testing.T, spec string) {
		if _, words, err := parseSpec(spec); err == nil {
			assert.NotEmpty(t, words)
		}
	})
}

func TestOnlyReadsOfMachineCountersAreReplaced(t *testing.T) {
	const kept = "; csrw mcycle, a0; csrr a0, mstatus; csrr a0, mhpmcounter3"
	code := asm.Must(t, 32, "c.nop; csrr a5, mcycle; csrr t6, minstreth"+kept).Segments[0].Data
	useUserCounters(code)
	assert.Equal(t, asm.Must(t, 32, "c.nop; csrr a5, cycle; csrr t6, instreth"+kept).Segments[0].Data, code)
}
