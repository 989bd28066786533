package jit

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native"
)

// A branch that became a conditional move has one edge, which leads to its target.
func TestRegrowingRaisesTheCountOfTheEdgeThatWasTaken(t *testing.T) {
	r := run(t, 64, Options{Eager: true}, `li a1, 100; j loop
		loop: beq a0, a2, over; addi a3, a3, 1
		over: addi a0, a0, 1; bne a0, a1, loop; ebreak`)
	for edge, want := range [...][2]uint64{code.ToEnd: {40, 0}, code.ToTarget: {40, 20}} {
		b := r.blockAt("loop")
		r.promote(b)
		b.Followed, r.cpu.PC = [2]uint64{code.ToEnd: 40}, b.Successor(edge)
		r.regrow(&native.Exit{Code: b.entryOf.code, Block: &b.Block})
		assert.Equal(t, want, b.Followed)
	}
}
