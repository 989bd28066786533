package sim_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

const flagABIE = 8 // EF_RISCV_RVE

func TestTheEABIIsNotTheEBase(t *testing.T) {
	const amo, highRegister = "li a1, 0x1000; amoadd.w zero, a1, (a1);", "li t6, 1;"
	for _, c := range []struct {
		xlen       int
		arch, code string
		misa       string
	}{
		{32, "", "", "CEMSU"},
		{32, "rv32e1p9", "", "CEMSU"},
		{32, "rv32e1p9_m2p0_a2p1_c2p0", amo, "ACEMSU"},
		{32, "rv32e2p0_f2p2_zicsr2p0", "fmv.w.x f1, zero;", "CEFMSU"},
		{32, "rv32i2p1_m2p0_c2p0", highRegister, "CIMSU"},
		{32, "rv32i2p1_a2p1", amo + highRegister, "ACIMSU"},
		{64, "rv64e2p0_m2p0_c2p0", "", "ACDFIMSU"},
	} {
		t.Run(c.arch, func(t *testing.T) {
			image := asm.Must(t, c.xlen, c.code+"csrr a0, misa; slli a0, a0, XLEN-26; srli a0, a0, XLEN-26; li t0, 93; ecall")
			image.Flags = flagABIE
			f, err := elfload.Open(image.File(t))
			require.NoError(t, err)
			f.Arch = c.arch
			h := newHosted(t, sim.Config{RunDefaults: true, VariantFor: f})
			require.NoError(t, h.Load("e.elf", sim.AlreadyRead(f)))
			misa := 0
			for _, letter := range c.misa {
				misa |= 1 << (letter - 'A')
			}
			h.requireExit(misa)
			assert.NotContains(t, h.logged.String(), "ELF_ISA")
		})
	}
}

func TestAVectoredTrapTableAtZeroIsAHandler(t *testing.T) {
	for trap, cause := range map[string]int{"ecall": 11, "ebreak": 3} {
		eachHostedMachine(t, func(t *testing.T, config sim.Config) {
			config.RunDefaults = true
			startHosted(t, config, `
				.org 0; j handler
				.org 0x80
			_start: csrwi mtvec, 1; li a0, 42; li a7, 93;`+trap+`
			1:	j 1b
			handler: csrw mtvec, zero; csrr a0, mcause`+exitByEcall).requireExit(cause)
		})
	}
}

func TestAnUnknownSystemCallIsNamed(t *testing.T) {
	for _, runDefaults := range []bool{true, false} {
		for _, c := range []struct {
			variant  string
			flags    uint32
			register string
		}{{"RV32GC", 0, "a7"}, {"RV64GC", 0, "a7"}, {"RV32EC", flagABIE, "t0"}, {"RV64GC", flagABIE, "t0"}} {
			h := newHosted(t, sim.Config{Variant: c.variant, RunDefaults: runDefaults})
			image := asm.Must(t, h.XLEN(), "li "+c.register+", 96; ecall")
			image.Flags = c.flags
			require.NoError(t, h.Load(image.File(t)))
			want := "no system call 96 (the number in " + c.register + ")"
			require.ErrorContains(t, h.run().Err, want)
			assert.Contains(t, h.logged.String(), want)
		}
	}
	h := startHosted(t, sim.Config{RunDefaults: true, Overrides: []string{"defaultsemihost=F"}}, exitByEcall)
	assert.ErrorContains(t, h.run().Err, "defaultsemihost=T")
}
