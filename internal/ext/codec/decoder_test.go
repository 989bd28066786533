package codec

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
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

func TestLongEncodingsDoNotOverlap(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		patterns := For(ext.Max(xlen)).patterns
		for i, a := range patterns {
			assert.Zero(t, a.match&^a.mask, "%s has match bits inside an operand", a.row.Name)
			for _, b := range patterns[:i] {
				if isa.Size(a.match) == 4 && (a.match^b.match)&a.mask&b.mask == 0 {
					t.Errorf("RV%d: %s overlaps %s", xlen, a.row.Name, b.row.Name)
				}
			}
		}
	}
}

func TestOnlyAddi16spOverlapsAnotherCompressedRow(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		patterns := For(ext.Max(xlen)).patterns
		for raw := range uint32(1 << 16) {
			var names []string
			for _, p := range patterns {
				if isa.Size(raw) == 2 && p.matches(raw) {
					names = append(names, p.row.Name)
				}
			}
			if len(names) > 1 {
				require.Equal(t, []string{"c.addi16sp", "c.lui"}, names, "%#x", raw)
			}
		}
	}
}
