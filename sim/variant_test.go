package sim

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/ext"
)

func TestAnISAStringGivesTheProcessorOfTheLikeVariant(t *testing.T) {
	for _, v := range append(standardVariants(32), standardVariants(64)...) {
		for _, run := range []bool{false, true} {
			byName, err := Config{Variant: v.name, RunDefaults: run}.resolve()
			require.NoError(t, err)
			byISA, err := Config{ISA: v.name, RunDefaults: run}.resolve()
			require.NoError(t, err)
			assert.Equal(t, byName.hart, byISA.hart, v.name)
			assert.Empty(t, byISA.warnings)
		}
	}
}

func TestABadISAIsAnError(t *testing.T) {
	for want, c := range map[string]Config{
		`bad ISA string "rv64gc_zicnod": unknown extension "zicnod"; did you mean zicond?`: {ISA: "rv64gc_zicnod"},

		"--isa and --variant":                 {ISA: "rv64gc", Variant: "RV64GC"},
		`"rv64gc" and "RV32I"; give only one`: {ISA: "rv64gc", Overrides: []string{"variant=RV32I"}},
		"Zicond has no letter in misa":        {Overrides: []string{"add_Extensions=zicond"}},
		"Zicsr has no letter in misa":         {ISA: "max", Overrides: []string{"sub_Extensions=Zicsr"}},
	} {
		_, err := New(c)
		assert.ErrorContains(t, err, want)
	}
}

func TestParametersUnderAnISAAreOverridesAgain(t *testing.T) {
	c := Config{ISA: "rv32imc_zicond"}
	parameters, err := c.Parameters()
	require.NoError(t, err)
	for _, p := range parameters {
		c.Overrides = append(c.Overrides, p.Name+"="+p.Value)
	}
	again, err := c.ResultingISA()
	require.NoError(t, err)
	assert.Equal(t, "rv32imc_zicntr_zicond_zicsr_zifencei_zihpm", again)
}

func TestAnAttributeOnlyWarnsOfZicond(t *testing.T) {
	f := &elfload.File{XLEN: 64, Arch: "rv64i2p1_m2p0_zicond1p0_zmmul1p0_xv5-0p0"}
	for _, c := range []struct {
		Config
		want string
	}{
		{Config{VariantFor: f, RunDefaults: true}, "'a' was built for Zicond, which RV64GC lacks; use --isa rv64im_zicond"},
		{Config{Variant: "RV64I"}, "'a' was built for M, Zicond, which RV64I lacks; use --isa rv64im_zicond in place of --variant"},
		{Config{ISA: "rv64i_zicond"}, "'a' was built for M, which rv64i_zicond lacks; use --isa rv64im_zicond"},
		{Config{ISA: "max", VariantFor: f}, ""},
	} {
		s, err := c.resolve()
		require.NoError(t, err)
		warning, err := s.checkProgram("a", f)
		require.NoError(t, err)
		assert.Equal(t, c.want, warning)
		assert.Equal(t, c.ISA != "", s.extensions().Has(ext.Zicond))
	}
}
