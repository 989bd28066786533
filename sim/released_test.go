package sim_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

func parametersOf(t *testing.T, c sim.Config) []sim.Parameter {
	list, err := c.Parameters()
	require.NoError(t, err)
	return list
}

func TestReleasedOverridesStay(t *testing.T) {
	testenv.KeepsReleased(t, "overrides.txt", func(released []string) []string {
		return slices.Concat(defaultsOf(t, "RV32I"), defaultsOf(t, "RV64GC"), acceptedValues(t, released))
	})
}

// defaultsOf lists each override's type, and its default in each way to start a run.
func defaultsOf(t *testing.T, variant string) (lines []string) {
	asOVPsim := parametersOf(t, sim.Config{Variant: variant, DropExitCode: true})
	underRun := parametersOf(t, sim.Config{Variant: variant, RunDefaults: true})
	onBoard := parametersOf(t, sim.Config{Variant: variant, Board: &sim.VirtBoard{}})
	for i, p := range parametersOf(t, sim.Config{Variant: variant}) {
		lines = append(lines, fmt.Sprintf("%s %s %s flags=%s riscvOVPsim=%s run=%s board=%s",
			variant, p.Name, p.Type, p.Default, asOVPsim[i].Default, underRun[i].Default, onBoard[i].Default))
	}
	return lines
}

// acceptedValues lists each override's choices and the ends of its range. It
// tries the released ones too, which a wider range would not mention.
func acceptedValues(t *testing.T, released []string) (lines []string) {
	const verb = "accepts "
	var overrides []string
	for _, p := range parametersOf(t, sim.Config{}) {
		values := p.Choices
		if lowest, highest, ok := strings.Cut(p.Range, " to "); ok {
			values = []string{lowest, highest}
		}
		for _, value := range values {
			overrides = append(overrides, p.Name+"="+value)
		}
	}
	for _, line := range released {
		if override, ok := strings.CutPrefix(line, verb); ok {
			overrides = append(overrides, override)
		}
	}
	for _, override := range overrides {
		if _, err := (sim.Config{Overrides: []string{override}}).Parameters(); err == nil {
			lines = append(lines, verb+override)
		}
	}
	return lines
}

func TestReleasedVariantsStay(t *testing.T) {
	varying := strings.Fields("ASID_bits PMP_registers Sv_modes misa_MXL misa_Extensions misa_Extensions_mask addressbits")
	var lines []string
	for _, variant := range sim.Variants() {
		line := variant
		for _, p := range parametersOf(t, sim.Config{Variant: variant}) {
			if slices.Contains(varying, p.Name) {
				line += " " + p.Name + "=" + p.Default
			}
		}
		lines = append(lines, line)
	}
	testenv.KeepsReleased(t, "variants.txt", func([]string) []string { return lines })
}
