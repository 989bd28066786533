package sim

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/param"
)

func mustResolve(t *testing.T, variant string, overrides ...string) *settings {
	t.Helper()
	s, err := Config{Variant: variant, Overrides: overrides}.resolve()
	require.NoError(t, err)
	return s
}

func TestVariantsMatchTheReferenceModel(t *testing.T) {
	type misa struct{ extensions, writable param.Extensions }
	check := func(name string, xlen, pmpRegisters int, want misa) {
		h := mustResolve(t, name).hart
		assert.Equal(t, want, misa{h.Extensions, h.ExtensionsMask}, name)
		assert.Equal(t, []int{xlen, pmpRegisters}, []int{h.XLEN, h.PMPRegisters}, name)
	}
	for suffix, want := range map[string]misa{
		"I": {0x140100, 0}, "IM": {0x141100, 0x1000}, "IMC": {0x141104, 0x1004}, "IMAC": {0x141105, 0x1005},
		"G": {0x141129, 0x1029}, "GC": {0x14112d, 0x102d}, "GCN": {0x14312d, 0x302d},
	} {
		check("RV32"+suffix, 32, 16, want)
		check("RV64"+suffix, 64, 16, want)
	}
	check("RV32E", 32, 16, misa{0x140010, 0})
	check("RV32EC", 32, 16, misa{0x140014, 0x4})
	check("RV32EM", 32, 16, misa{0x141010, 0x1000})
	check("RVB32I", 32, 0, misa{0x100, 0})
	check("RVB32E", 32, 0, misa{0x10, 0})
	check("RVB64I", 64, 0, misa{0x100, 0})
	assert.Len(t, Variants(), 20)
}

func TestTheDefaultVariantIsAnnounced(t *testing.T) {
	s := mustResolve(t, "")
	assert.Equal(t, "RV32I", s.displayName())
	require.Len(t, s.warnings, 1)
	assert.Equal(t, "RISCV_ANS1", s.warnings[0].ID)
	assert.Empty(t, mustResolve(t, "", "variant=RV32I").warnings)
}

func TestOverridesReachTheHart(t *testing.T) {
	for override, change := range map[string]func(*param.Hart){
		"user_version=2.3":             func(h *param.Hart) { h.User23 = true },
		"priv_version=1.11":            func(h *param.Hart) { h.Priv111 = true },
		"verbose=F":                    func(h *param.Hart) { h.Verbose = false },
		"updatePTEA=1":                 func(h *param.Hart) { h.UpdatePTEA = true },
		"updatePTED=true":              func(h *param.Hart) { h.UpdatePTED = true },
		"unaligned=T":                  func(h *param.Hart) { h.Unaligned = true },
		"unalignedAMO=T":               func(h *param.Hart) { h.UnalignedAMO = true },
		"wfi_is_nop=T":                 func(h *param.Hart) { h.WFIIsNop = true },
		"mtvec_is_ro=T":                func(h *param.Hart) { h.MtvecIsRO = true },
		"tvec_align=64":                func(h *param.Hart) { h.TvecAlign = 64 },
		"mtvec_mask=0xf0":              func(h *param.Hart) { h.MtvecMask = 0xf0 },
		"stvec_mask=0xf0":              func(h *param.Hart) { h.StvecMask = 0xf0 },
		"utvec_mask=0xf0":              func(h *param.Hart) { h.UtvecMask = 0xf0 },
		"tval_ii_code=F":               func(h *param.Hart) { h.TvalIICode = false },
		"cycle_undefined=T":            func(h *param.Hart) { h.CycleUndefined = true },
		"time_undefined=T":             func(h *param.Hart) { h.TimeUndefined = true },
		"instret_undefined=T":          func(h *param.Hart) { h.InstretUndefined = true },
		"d_requires_f=T":               func(h *param.Hart) { h.DRequiresF = true },
		"fs_always_dirty=T":            func(h *param.Hart) { h.FSAlwaysDirty = true },
		"ASID_bits=0":                  func(h *param.Hart) { h.ASIDBits = 0 },
		"lr_sc_grain=64":               func(h *param.Hart) { h.LRSCGrain = 64 },
		"reset_address=0x80000000":     func(h *param.Hart) { h.ResetAddress = 0x80000000 },
		"nmi_address=8":                func(h *param.Hart) { h.NMIAddress = 8 },
		"PMP_registers=4":              func(h *param.Hart) { h.PMPRegisters = 4 },
		"PMP_grain=10":                 func(h *param.Hart) { h.PMPGrain = 10 },
		"Sv_modes=0x102":               func(h *param.Hart) { h.SvModes = 0x101 },
		"local_int_num=48":             func(h *param.Hart) { h.LocalIntNum = 48 },
		"mvendorid=1":                  func(h *param.Hart) { h.Mvendorid = 1 },
		"marchid=2":                    func(h *param.Hart) { h.Marchid = 2 },
		"mimpid=3":                     func(h *param.Hart) { h.Mimpid = 3 },
		"mhartid=0xffffffffffffffff":   func(h *param.Hart) { h.Mhartid = math.MaxUint64 },
		"mtvec=0x100":                  func(h *param.Hart) { h.Mtvec = 0x100 },
		"mstatus_FS=3":                 func(h *param.Hart) { h.MstatusFS = 3 },
		"xret_preserves_lr=T":          func(h *param.Hart) { h.XRetPreservesLR = true },
		"mips=2.5":                     func(h *param.Hart) { h.MIPS = 2.5 },
		"addressbits=32":               func(h *param.Hart) { h.AddressBits = 32 },
		"addressbits=64":               func(*param.Hart) {},
		"endian=little":                func(*param.Hart) {},
		"misa_MXL_mask=3":              func(*param.Hart) {},
		"misa_MXL=1":                   func(h *param.Hart) { h.XLEN, h.AddressBits, h.ASIDBits, h.SvModes = 32, 34, 9, 3 },
		"misa_Extensions=0x1004":       func(h *param.Hart) { h.Extensions = 0x1104 },
		"misa_Extensions=0x114":        func(h *param.Hart) { h.Extensions, h.ExtensionsMask = 0x14, 0 },
		"misa_Extensions_mask=0x40111": func(h *param.Hart) { h.ExtensionsMask = param.S },
		"add_Extensions=AC":            func(h *param.Hart) { h.Extensions |= param.A | param.C },
		"sub_Extensions=MS":            func(h *param.Hart) { h.Extensions, h.ExtensionsMask = param.I|param.U, 0 },
		"add_Extensions_mask=UIC":      func(h *param.Hart) { h.ExtensionsMask |= param.U },
		"sub_Extensions_mask=M":        func(h *param.Hart) { h.ExtensionsMask = 0 },
		"*/*/updatePTE*=T":             func(h *param.Hart) { h.UpdatePTEA, h.UpdatePTED = true, true },
	} {
		want := mustResolve(t, "RV64IM").hart
		change(&want)
		assert.Equal(t, want, mustResolve(t, "RV64IM", override).hart, override)
	}
}

func TestOverrideSpellings(t *testing.T) {
	for _, name := range []string{
		"pk/initsp", "riscvOVPsim/cpu/pk/initsp", "riscvOVPsim/cpu/riscv32Newlib/initsp",
		"riscvOVPsim/cpu/riscv64Newlib/initsp", "riscvOVPsim/*/*/initsp", "*/c*/riscv*/init*",
	} {
		s := mustResolve(t, "RV32I", name+"=1", name+"=0x100")
		assert.Equal(t, optional[uint64]{0x100, true}, s.semihost.initSP, name)
	}
	assert.Equal(t, "a=b.sig", mustResolve(t, "RV32I", "sigdump/SignatureFile=a=b.sig").sigdump.file)
}

func TestOverridesSurviveALaterVariant(t *testing.T) {
	h := mustResolve(t, "RV32I", "PMP_registers=4", "variant=RV64GC").hart
	assert.Equal(t, []int{64, 16, 4}, []int{h.XLEN, h.ASIDBits, h.PMPRegisters})
}

func TestMisalignedAtomics(t *testing.T) {
	for overrides, want := range map[string]bool{
		"unaligned=T":                                 false,
		"user_version=2.3":                            false,
		"unaligned=T user_version=2.3":                true,
		"unaligned=T priv_version=1.11":               true,
		"unaligned=T user_version=2.3 unalignedAMO=F": false,
		"unaligned=T user_version=2.3 unalignedAMO=T": true,
	} {
		h := mustResolve(t, "RV32G", strings.Fields(overrides)...).hart
		assert.Equal(t, want, h.UnalignedAMO, overrides)
	}
}

func TestAdjustedValuesWarn(t *testing.T) {
	s := mustResolve(t, "RV32G", "lr_sc_grain=100", "sigdump/ResultReg=5", "ASID_bits=16", "local_int_num=17")
	assert.Equal(t, []int{64, 28, 9, 16}, []int{int(s.hart.LRSCGrain), int(s.sigdump.resultReg.value), s.hart.ASIDBits, s.hart.LocalIntNum})
	var ids []string
	for _, m := range s.warnings {
		ids = append(ids, m.ID)
	}
	assert.ElementsMatch(t, []string{"RISCV_GNP2", "SIGNATURE_DUMP", "RISCV_IASB", "RISCV_ILIN"}, ids)
}

func TestBadOverridesNameTheRemedy(t *testing.T) {
	for override, want := range map[string]string{
		"riscvOVPsim/cpu/unalinged=T":     "did you mean riscvOVPsim/cpu/unaligned?",
		"riscvOVPsim/cpu/asid_bits=1":     "did you mean riscvOVPsim/cpu/ASID_bits?",
		"riscvOVPsim/cpu/SignatureFile=x": "did you mean riscvOVPsim/cpu/sigdump/SignatureFile?",
		"iss/cpu0/unaligned=T":            "did you mean riscvOVPsim/cpu/unaligned?",
		"riscvOVPsim/*=T":                 "--showoverrides",
		"[*=T":                            "--showoverrides",
		"unaligned":                       "name=value",
		"unaligned=yes":                   "expected T or F",
		"PMP_registers=17":                "expected 0 to 16",
		"lr_sc_grain=0":                   "expected 1 to 0x10000",
		"misa_Extensions=0x4000000":       "expected 0 to 0x3ffffff",
		"priv_version=1.12":               "expected 1.10 or 1.11",
		"endian=big":                      "expected none or little",
		"mips=NaN":                        "expected 0.001 to 1000000",
		"sigdump/SignatureGranularity=8":  "expected 4 or 16",
		"pk/userargv=0x10":                "use --argv",
		"add_Extensions=M,C":              "expected letters",
		"add_Extensions=MCL":              "does not implement extension L",
		"misa_Extensions=0x008100":        "does not implement extension P",
		"vector_version=0.8":              "V extension",
		"variant=RV64GCP":                 "P extension",
		"variant=rv32imac":                "did you mean RV32IMAC?",
		"variant=cortex":                  "choose one of RV32I, ",
		"startaddress=0x100000000":        "expected 0 to 0xffffffff",
	} {
		_, err := Config{Overrides: []string{override}}.resolve()
		assert.ErrorContains(t, err, want, override)
	}
}

func TestDisplayName(t *testing.T) {
	assert.Equal(t, "RVB32I+CM", mustResolve(t, "RVB32I", "add_Extensions=MC").displayName())
	assert.Equal(t, "RV64G+C-DF", mustResolve(t, "RV64G", "add_Extensions=MC", "sub_Extensions=FD").displayName())
}

// The bits of e_flags in the RISC-V psABI.
const (
	flagRVC, flagDoubleABI, flagRVE elfload.Flags = 1, 4, 8
)

func TestRunDefaults(t *testing.T) {
	for want, f := range map[string]*elfload.File{"RV32GC": {XLEN: 32}, "RV64GC": {XLEN: 64}, "RV32EC+M": {XLEN: 32, Flags: flagRVE}} {
		s, err := Config{RunDefaults: true, VariantFor: f}.resolve()
		require.NoError(t, err)
		h := s.hart
		assert.Equal(t, want, s.displayName())
		assert.True(t, h.User23 && h.Priv111 && h.Unaligned && h.MstatusFS == 1 && !h.UnalignedAMO)
		assert.Empty(t, s.warnings)
	}
	s, err := Config{RunDefaults: true, VariantFor: &elfload.File{XLEN: 32, Flags: flagRVE}, Overrides: []string{"variant=RV32I", "unaligned=F"}}.resolve()
	require.NoError(t, err)
	assert.Equal(t, "RV32I", s.displayName())
	assert.False(t, s.hart.Unaligned)
}

func TestAProgramNamesTheVariantThatItNeeds(t *testing.T) {
	for _, c := range []struct {
		variant      string
		file         elfload.File
		warning, err string
	}{
		{variant: "RV32I", file: elfload.File{XLEN: 32, Arch: "rv32i2p1_zicsr2p0_zifencei2p0"}},
		{variant: "RV32I", file: elfload.File{XLEN: 32, Flags: flagRVE}},
		{variant: "RV32I", file: elfload.File{XLEN: 32, Arch: "rv32i2p1_m2p0_a2p1"}, warning: "A, M, which RV32I lacks; use --variant RV32IMAC"},
		{variant: "RV32I", file: elfload.File{XLEN: 32, Flags: flagRVC | flagDoubleABI}, warning: "--variant RV32GC"},
		{variant: "RV32E", file: elfload.File{XLEN: 32, Flags: flagRVC | flagRVE}, warning: "--variant RV32EC"},
		{variant: "RV32E", file: elfload.File{XLEN: 32}, warning: "--variant RV32I"},
		// These are drafts and the AIA, which no new extension will add. Only the drafts have instructions.
		{variant: "RV64GC", file: elfload.File{XLEN: 64, Arch: "rv64i2p1_zbp0p93_zbt0p93_smaia1p0"}, warning: "zbp, zbt, which rvsim does not implement"},
		{variant: "RV32GC", file: elfload.File{XLEN: 64, Flags: flagRVC}, err: "--variant RV64IMC"},
	} {
		warning, err := mustResolve(t, c.variant).checkProgram("a.elf", &c.file)
		if c.err != "" {
			assert.ErrorContains(t, err, c.err)
			continue
		}
		require.NoError(t, err)
		assert.Contains(t, warning, c.warning)
		assert.Equal(t, c.warning == "", warning == "", warning)
	}
}

// effective returns what a configuration amounts to, apart from how it was asked for.
func effective(t *testing.T, c Config, overrides ...string) settings {
	t.Helper()
	c.Overrides = overrides
	s, err := c.resolve()
	require.NoError(t, err)
	s.variant.added = 0    // The hart's parameters already include these letters.
	s.variantGiven = false // This only changes the wording of advice.
	return *s
}

func TestAListingGivenBackChangesNothing(t *testing.T) {
	configs := []Config{{VariantFor: &elfload.File{XLEN: 32}}, {VariantFor: &elfload.File{XLEN: 32, Flags: flagRVE}}}
	for _, name := range Variants() {
		configs = append(configs, Config{Variant: name})
	}
	for _, c := range configs {
		for _, form := range []Config{{}, {DropExitCode: true}, {RunDefaults: true}, {Board: &VirtBoard{}}, {RunDefaults: true, Board: &VirtBoard{}}} {
			form.Variant, form.VariantFor = c.Variant, c.VariantFor
			list, err := form.Parameters()
			require.NoError(t, err)
			var listed, unset []string
			for _, p := range list {
				listed, unset = append(listed, p.Name+"="+p.Value), append(unset, p.Name+"=(null)")
			}
			want := effective(t, form)
			assert.Equal(t, want, effective(t, form, listed...), "%+v", form)
			assert.Equal(t, want, effective(t, form, unset...), "%+v", form)
		}
	}
}

func TestNullWithdrawsAValueAndZeroIsOne(t *testing.T) {
	for _, c := range []Config{{Variant: "RV64GC"}, {RunDefaults: true}, {Board: &VirtBoard{}}} {
		for _, override := range strings.Fields(`pk/initsp=0 sigdump/ByteCount=0 sigdump/StartAddress=0 sigdump/EndAddress=0 startaddress=0
			sigdump/ResultReg=28 sigdump/SignatureFile=a sigdump/StartSymbol=a unalignedAMO=T misa_MXL=1 variant=RV32E add_Extensions=N`) {
			name, _, _ := strings.Cut(override, "=")
			assert.NotEqual(t, effective(t, c), effective(t, c, name+"=(null)", override), override)
			assert.Equal(t, effective(t, c), effective(t, c, override, name+"=(null)"), override)
		}
	}
}

func FuzzOverrides(f *testing.F) {
	f.Add("riscvOVPsim/cpu/misa_MXL=2", "*/*/Sv_modes=0xffff")
	f.Add("add_Extensions=E", "lr_sc_grain=3")
	f.Fuzz(func(t *testing.T, first, second string) {
		s, err := Config{Overrides: []string{first, second}}.resolve()
		if err != nil {
			assert.NotContains(t, err.Error(), "\n")
			return
		}
		h := s.hart
		assert.Contains(t, []int{32, 64}, h.XLEN)
		assert.NotEqual(t, h.Extensions.Has(param.I), h.Extensions.Has(param.E))
		assert.Zero(t, h.ExtensionsMask&^h.Extensions)
		assert.Zero(t, h.LRSCGrain&(h.LRSCGrain-1))
	})
}
