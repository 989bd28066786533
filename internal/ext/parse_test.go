package ext

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// always is what every processor's string ends in, unless it has further Z extensions.
const always = "_zicntr_zicsr_zifencei_zihpm"

func TestParse(t *testing.T) {
	for want, spellings := range map[string][]string{
		"rv32i" + always:   {"rv32i", "RV32I", "rv32i2p1", "rv32i2", " rv32i\r\n", "rv32i_", "rv32i_zicsr", "RVI20U32"},
		"rv32emc" + always: {"rv32emc", "rv32e1p9_m2p0_c2p0", "rv32ecm"},
		"rv64ifd" + always: {"rv64id", "rvi20u64_d"},
		"rv64imafdc" + always: {
			"rv64gc", "RV64GC", "rv64imafdc", "rv64g_c", "rv64gcsu", "rv64gc_zicsr_zifencei", "rv64gczicsr", "rv64g2p0c2p0",
			"rv64i2p1_m2p0_a2p1_f2p2_d2p2_c2p0_zicsr2p0_zifencei2p0_zmmul1p0_zaamo1p0_zalrsc1p0_zca1p0_zcd1p0",
		},
		"rv32ifc" + always:                         {"rv32ic_zcf", "rv32ifc_sv32_svbare", "rv32isufc"},
		"rv64ifdc" + always:                        {"rv64ic_zcd1p0", "rv64idc_sv39_sv481p0"},
		"rv64imafdcn" + always:                     {"rv64gcn", "rv64gcnsu"},
		"rv32i_zicntr_zicond_zicsr_zifencei_zihpm": {"rv32i_zicond", "rv32izicond", "RV32I_Zicond1p0", "rv32i_zicond1", "rvi20u32_zicond"},
	} {
		for _, text := range spellings {
			s, err := Parse(text, 64)
			if assert.NoError(t, err, text) {
				assert.Equal(t, want, s.String(), text)
				assert.True(t, s.Has(Sm) && s.Has(S) && s.Has(U), text)
			}
		}
	}
}

func TestMaxHasAllThatCanCoexist(t *testing.T) {
	for _, xlen := range []int{32, 64} {
		s, err := Parse("MAX", xlen)
		require.NoError(t, err)
		assert.Equal(t, xlen, s.XLEN)
		for e := range All() {
			assert.Equal(t, !e.Withdrawn && s.WithImplied(e).conflict() == nil, s.Has(e), e.Name)
		}
		assert.True(t, s.Has(I) && s.Has(Zicond))
	}
}

func TestParseNamesWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		"":                    "expected rv32 or rv64",
		"gc":                  "expected rv32 or rv64",
		"maxx":                "did you mean max?",
		"rv128i":              "RV128",
		"rva23u64":            "the RVA23U64 profile",
		"rv64":                "rv64 must be followed by i, e or g",
		"rv32mac":             "rv32 must be followed by i, e or g",
		"rv64gc_zicnod":       `unknown extension "zicnod"; did you mean zicond?`,
		"rv64gc_xtheadcondmv": `unknown extension "xtheadcondmv"`,
		"rv64gcw":             `unknown extension "w"`,
		"rv64gcp":             "P is a draft",
		"rv64gc_zbt0p93":      "Zbt is a draft",
		"rv64gc_smaia":        "no CLIC, AIA or debug mode",
		"rv32ie":              "E conflicts with I",
		"rv32ge":              "E conflicts with I",
		"rv32i_zmmul":         "Zmmul only as a part of M; add m",
		"rv64gc_zcf":          "only RV32 has Zcf",
		"rv32gc_sv39":         "only RV64 has Sv39",
		"rv64gc_zca0p7":       "version 1.0 of Zca, not 0.7",
		"rv64gc_icond":        `unknown extension "icond"; did you mean zicond?`,
		"rv32i_zicond0p9":     "version 1.0 of Zicond, not 0.9",
		"rv32im3":             "version 2.0 of M, not 3",
		"rv64gc,zicond":       `',' cannot be in an ISA string`,
		"rv64gc_\x1b[2J":      `'\x1b' cannot be in an ISA string`,
		"rv64gc_2p0":          "names no extension",

		"rv32i" + strings.Repeat("m", maxISALength): "at most 4096 characters",
	} {
		_, err := Parse(text, 64)
		assert.ErrorContains(t, err, want, text)
	}
}

func TestParseNamesAnExtensionThatIsMissing(t *testing.T) {
	for _, name := range missing {
		if Lookup(name) != nil {
			continue
		}
		for version, want := range map[string]string{
			"":    "does not implement the " + Title(name) + " extension",
			"1p0": "does not implement the " + Title(name) + " extension",
			"0p7": "version 0.7 of " + Title(name) + " is a draft",
		} {
			_, err := Parse("rv64gc_"+name+version, 64)
			assert.ErrorContains(t, err, want)
		}
	}
}

func TestGatherTakesWhatItKnows(t *testing.T) {
	s, unknown, err := Gather("rv32e2p0_d9p9_zmmul1p0_zca1p0_zicond1p0_zbt0p93_smaia1p0_xfoo2p1")
	require.NoError(t, err)
	assert.Equal(t, "rv32emfdc_zicond_zicsr", s.String())
	assert.Equal(t, []string{"zbt", "smaia", "xfoo"}, unknown)
}

// Andes's compiler writes such attributes.
func TestGatherReadsPastAMalformedWord(t *testing.T) {
	s, _, err := Gather("rv32i2p0_m2p0_xv5-0p0_c2p0")
	assert.ErrorContains(t, err, `'-'`)
	assert.Equal(t, "rv32imc", s.String())
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"rv64gc_zicond1p0", "rv32e2p0mc", "rvi20u32_m", "max", "rv64i2pp_s_x_z"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse(text, 32)
		if err != nil {
			assert.NotRegexp(t, `[\x00-\x1f]`, err.Error())
			return
		}
		again, err := Parse(s.String(), 32)
		require.NoError(t, err)
		assert.Equal(t, s, again)
	})
}
