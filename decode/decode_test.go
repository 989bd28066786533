package decode

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
)

func TestEncodingsCoverEveryRow(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		var want, got []string
		for row := range ext.Max(xlen).With(ext.N).Insts() {
			want = append(want, row.Name)
		}
		for _, raw := range Encodings(xlen) {
			got = append(got, Mnemonic(raw, xlen))
		}
		assert.Equal(t, want, got)
	}
}

// The encodings are GNU as's.
func TestDecodeAndEncode(t *testing.T) {
	for _, c := range []struct {
		name   string
		xlen   int
		values []int32
		want   isa.Inst
	}{
		{"addi", 32, []int32{11, 0, 42}, isa.Inst{Raw: 0x02a00593, Op: isa.Add, Width: 4, Rd: 11, Imm: 42}},
		{"sd", 64, []int32{1, -8, 2}, isa.Inst{Raw: 0xfe113c23, Op: isa.Store, Width: 8, Rs1: 2, Rs2: 1, Imm: -8}},
		{"bne", 64, []int32{10, 11, -4}, isa.Inst{Raw: 0xfeb51ee3, Op: isa.Bne, Width: 8, Rs1: 10, Rs2: 11, Imm: -4}},
		{"lui", 64, []int32{5, -1 << 31}, isa.Inst{Raw: 0x800002b7, Op: isa.Lui, Width: 8, Rd: 5, Imm: -1 << 31}},
		{"c.addi", 32, []int32{11, -1}, isa.Inst{Raw: 0x15fd, Op: isa.Add, Width: 4, Rd: 11, Rs1: 11, Imm: -1, Needs: param.C}},
		{"fadd.d", 32, []int32{42, 42, 43, 7}, isa.Inst{Raw: 0x02b57553, Op: isa.FAdd, Width: 8, Rd: 42, Rs1: 42, Rs2: 43, RM: 7, Needs: param.D}},
	} {
		got := Decode(c.want.Raw, c.xlen)
		assert.Equal(t, strings.TrimPrefix(c.name, "c."), ext.RowOf(&got).Name)
		c.want.Row = got.Row
		assert.Equal(t, c.want, got, c.name)
		raw, err := Encode(c.name, c.xlen, c.values...)
		require.NoError(t, err)
		assert.Equal(t, c.want.Raw, raw, c.name)
	}
}

func TestEncodeRefusesWhatDoesNotFit(t *testing.T) {
	for name, values := range map[string][]int32{
		"addi": {1, 1, 2048}, "beq": {1, 1, 3}, "slli": {1, 1, 32}, "c.lwsp": {0, 4},
		"c.lw": {7, 0, 8}, "add": {1, 2}, "ecall": {1}, "ld": {1, 0, 2},
	} {
		_, err := Encode(name, 32, values...)
		assert.ErrorContains(t, err, name)
	}
}

func FuzzDecode(f *testing.F) {
	for _, raw := range []uint32{0, 0x13, 0x9002, 0xffffffff} {
		f.Add(raw, true)
	}
	f.Fuzz(func(t *testing.T, raw uint32, wide bool) {
		xlen := map[bool]int{false: 32, true: 64}[wide]
		in := Decode(raw, xlen)
		assert.Equal(t, in.Op == isa.Illegal, Mnemonic(raw, xlen) == "")
		assert.Less(t, max(in.Rd, in.Rs1, in.Rs2, in.Rs3), isa.Reg(isa.NumRegs))
	})
}
