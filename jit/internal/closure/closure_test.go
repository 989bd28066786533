package closure

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

const (
	a0, a1, a2 = isa.A0, isa.A0 + 1, isa.A0 + 2

	addiA0   = 0x00150513 // addi a0, a0, 1
	czeroEqz = 0x0eb55633 // czero.eqz a2, a0, a1
	czeroNez = 0x0eb57533 // czero.nez a0, a0, a1
)

// build returns an RV64 block that falls through, and whose instructions need no hart.
func build(insts ...isa.Inst) (*Tier, *Block) {
	tier := NewTier(ext.State{Params: &param.Hart{XLEN: 64}})
	b := &Block{Block: code.Block{End: 4 * uint64(len(insts)), Ending: code.Falls, Insts: insts}}
	tier.Build(b)
	return &tier, b
}

func TestAGenericIntegerInstructionCallsItsOwnRow(t *testing.T) {
	_, b := build(decode.Decode(czeroEqz, 64), decode.Decode(czeroNez, 64), decode.Decode(addiA0, 64))
	for condition, want := range [][2]uint64{{8, 0}, {1, 7}} {
		var c state.CPU
		c.R[a0], c.R[a1] = 7, uint64(condition)
		_, _, exit := Run(&c, b, 0, b.First())
		assert.True(t, exit.AtLink())
		assert.Equal(t, want, [2]uint64{c.R[a0], c.R[a2]})
	}
}

func TestAnInstructionWithoutATemplateIsLeftToTheHart(t *testing.T) {
	addi := decode.Decode(addiA0, 64)
	for _, unknown := range []isa.Inst{
		{Op: isa.GenericHart, Width: 8, Rd: a0},
		{Op: isa.Add, Width: 2, Rd: a0},
		{Op: isa.FLoad, Width: 16, Rd: a0},
	} {
		tier, b := build(addi, unknown, addi)
		var c state.CPU
		_, _, exit := Run(&c, b, 0, b.First())
		require.Equal(t, Exit(1), exit, "%+v", unknown)
		assert.EqualValues(t, 1, c.R[a0])

		_, _, exit = Run(&c, b, 0, tier.StepAfter(b, 1))
		assert.True(t, exit.AtLink())
		assert.EqualValues(t, 2, c.R[a0])
	}
}
