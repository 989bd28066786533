package decode

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/param"
)

func TestADecoderKnowsOnlyItsOwnAndTheReleasedExtensions(t *testing.T) {
	const mul, czeroEqz = 0x02c58533, 0x0ec5d533
	base := ext.SetOf(&param.Hart{XLEN: 32, Extensions: param.I})
	assert.Equal(t, "mul", For(base).Mnemonic(mul))
	assert.Equal(t, "0ec5d533 undef", string(For(base).AppendText(nil, czeroEqz, 0)))
	assert.Equal(t, "0ec5d533 czero.eqz a0,a1,a2", string(For(base.With(ext.Zicond)).AppendText(nil, czeroEqz, 0)))
}

func TestMachinesShareADecoder(t *testing.T) {
	small := ext.SetOf(&param.Hart{XLEN: 64, Extensions: param.E})
	assert.Same(t, For(small.With(ext.M, ext.C)), For(small))
}
