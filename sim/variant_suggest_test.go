package sim

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAnISAStringSuggestsTheVariantThatItMeans(t *testing.T) {
	for name, want := range map[string]string{
		"RV64IMAFDC":                    "mean RV64GC? --showvariants",
		"rv32imafdc":                    "mean RV32GC? --showvariants",
		"RV64IMAFD":                     "mean RV64G? --showvariants",
		"RV32IMAFDCN":                   "mean RV32GCN? --showvariants",
		"RV64IMAFDCSU":                  "mean RV64GC? --showvariants",
		"RV32ICAM":                      "mean RV32IMAC? --showvariants",
		"rv32imac_zicsr":                "mean RV32IMAC? --showvariants",
		"RV32IMCZicsr_Zifencei":         "mean RV32IMC? --showvariants",
		"rv64gc_sscofpmf_xtheadba":      "mean RV64GC? --showvariants",
		"rv64i2p1_m2p0_a2p1_c2p0_zicsr": "mean RV64IMAC? --showvariants",
		"rv32i_zmmul_zca":               "mean RV32IMC? --showvariants",
		"RV32IMA":                       "mean RV32IMAC? For exactly these extensions, add -O sub_Extensions=C",
		"rv32imafc":                     "mean RV32GC? For exactly these extensions, add -O sub_Extensions=D",
		"rv32emac":                      "mean RV32EC? For exactly these extensions, add -O add_Extensions=AM",
		"rv64emc":                       "mean RV64IMC? For exactly these extensions, add -O add_Extensions=E",
		"RV64GCP":                       "the P extension, which rvsim does not implement; the nearest is RV64GC",
		"rv32imafdcl":                   "the L extension, which rvsim does not implement; the nearest is RV32GC",
		"rv32imc_zbt0p93":               "the Zbt extension, which rvsim does not implement; the nearest is RV32IMC",
		"rv64gc_zicond":                 "use --isa rv64imafdc_zicond in place of --variant",
		"VR32IMAC":                      "mean RV32IMAC? --showvariants",
	} {
		_, err := findVariant(name)
		assert.ErrorContains(t, err, want, name)
	}
	for _, name := range Variants() {
		_, err := findVariant(strings.ToLower(name))
		assert.ErrorContains(t, err, "mean "+name+"? --showvariants")
	}
}
