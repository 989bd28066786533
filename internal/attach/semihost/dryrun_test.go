package semihost

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
	"github.com/rvsim-project/rvsim/internal/test/asm"
)

func dryRunOf(t *testing.T, xlen int, source string) *dryRun {
	text := elfload.Segment{VAddr: asm.Origin, Data: asm.Must(t, xlen, source).Segments[0].Data}
	return newDryRun(code{xlen, codec.For(ext.Max(xlen)), []elfload.Segment{text}}, asm.Origin)
}

func TestDryRunEvaluatesOnlyAFewOperations(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		r := dryRunOf(t, xlen, "li a1, 3; slli a0, a1, 4; sub a0, a1, a0; xor a2, a1, a1; bltz a0, 1f; li a0, 0; 1: ret")
		assert.Equal(t, endReturn, r.run())
		assert.EqualValues(t, -45, r.signed(a0))
		assert.False(t, r.x[a0].varies)
		assert.True(t, r.x[a2].varies)
	})
}

func TestDryRunStopsAtAnInstructionThatTheProcessorMayLack(t *testing.T) {
	const czeroEqz = ".word 0x0e0052b3" // czero.eqz t0, zero, zero
	eachXLEN(t, func(t *testing.T, xlen int) {
		assert.Equal(t, endUnknown, dryRunOf(t, xlen, czeroEqz+"; ret").run())
	})
}
