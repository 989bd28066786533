package asm_test

import (
	"debug/elf"
	"encoding/binary"
	"encoding/hex"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/test/asm"
)

func TestBytesEqualThoseOfGNUAs(t *testing.T) {
	im := asm.Must(t, 64, `
		top: addi a1, zero, 42; sd ra, -8(sp)
		1: bne a0, a1, 1b; beqz a0, 1f; lui t0, 0x80000; c.lui a0, 0xfffe1; c.lwsp a0, 8(sp); c.addi4spn a0, sp, 16; c.j top
		1: fadd.d fa0, fa0, fa1; fcvt.w.s a0, ft11, rtz; amoadd.w a0, a2, (a1); lw a0, (s11)
		csrr a0, mhartid; csrwi pmpaddr15, 3; csrs sie, t6; fence; sfence.vma a0; ret; li a0, 0x12345fff; la a0, top; call top`)
	const want = "9305a002233c11fe6310b50063080500b7020080057522450808ddb75375b50253950fc02fa5c500" +
		"03a50d00732540f173d0f13b73a04f100f00f00f7300051267800000376534121b05f5ff17050000130545fb97000000e780c0fa"
	assert.Equal(t, want, hex.EncodeToString(im.Segments[0].Data))
}

func TestEveryRowAssembles(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, xlen := range []int{32, 64} {
		for row := range asm.Rows(xlen) {
			for range 10 {
				raw := asm.RandomEncoding(rng, row, xlen)
				source := asm.Statement(row, func(o *ext.Operand) any { return asm.Spell(o, raw) })
				want := binary.LittleEndian.AppendUint32(nil, raw)[:isa.Size(raw)]
				require.Equal(t, want, asm.Must(t, xlen, source).Segments[0].Data, "RV%d: %s", xlen, source)
			}
		}
	}
}

func TestDataAndExpressions(t *testing.T) {
	im := asm.Must(t, 32, `
		.org 0x1000; .equ K, 1<<4 | 2
		.byte K, ~0, ';'; .asciz "a#,\"" # a comment
		.half end - ., %lo(0x1fff), %hi(0x1fff); .balign 8; .xword end
		end:`)
	assert.Equal(t, "12ff3b"+"61232c2200"+"0c00ffff0200"+"0100"+"14100000", hex.EncodeToString(im.Segments[0].Data))
	v, err := im.Eval("-end - XBYTES")
	require.NoError(t, err)
	assert.EqualValues(t, 0xffffefe8, v)
}

func TestErrorsNameTheirCause(t *testing.T) {
	for source, want := range map[string]string{
		"nop\nj nowhere":           "line 2: j: nowhere is undefined",
		"a: nop; a: nop":           "defined twice",
		"sp: nop":                  "hides a register",
		"addi a0, a0, 1<<32":       "out of range",
		"ld a0, 0(a0)":             "RV32 has no instruction",
		"c.lwsp a0, 8(s0)":         "operand 3 is out of range",
		"c.lui sp, 1":              "reserved",
		"add a0, a0":               "needs more than 2 operands",
		"add a0, a0, a0, a0":       "takes 3 operands",
		"lr.w a0, 4(a1)":           "takes no offset",
		"li a0, 1 +":               "no expression",
		".zero -1":                 "out of range",
		".text":                    "no such directive",
		"nop; .org . - 2; .word 0": "overlap",
	} {
		_, err := asm.Assemble(32, source)
		assert.ErrorContains(t, err, want, source)
	}
}

func TestELFReadsBack(t *testing.T) {
	for xlen, class := range map[int]elf.Class{32: elf.ELFCLASS32, 64: elf.ELFCLASS64} {
		im := asm.Must(t, xlen, `nop; _start: j _start; .org 0x1234; text: .ascii "hi"`)
		f, err := elf.Open(im.File(t))
		require.NoError(t, err)
		assert.Equal(t, class, f.Class)
		assert.EqualValues(t, asm.Origin+4, f.Entry)
		require.Len(t, f.Progs, 2)
		for i, p := range f.Progs {
			data, err := io.ReadAll(p.Open())
			require.NoError(t, err)
			assert.Equal(t, im.Segments[i], asm.Segment{Addr: p.Paddr, Data: data})
		}
		symbols, err := f.Symbols()
		require.NoError(t, err)
		found := map[string]uint64{}
		for _, s := range symbols {
			found[s.Name] = s.Value
		}
		assert.Equal(t, map[string]uint64{"_start": asm.Origin + 4, "text": 0x1234}, found)
		require.NoError(t, f.Close())
	}
}
