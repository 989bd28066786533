package sim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/usertext"
)

// variant is a named processor configuration, which overrides then adjust.
type variant struct {
	name         string
	xlen         int
	extensions   param.Extensions
	pmpRegisters int
}

const (
	extSU   = param.S | param.U
	extIMAC = param.I | param.M | param.A | param.C
	extG    = param.I | param.M | param.A | param.F | param.D

	// extX only announces non-standard extensions in misa; it enables nothing.
	extX           param.Extensions = 1 << ('X' - 'A')
	extImplemented                  = extG | param.C | param.E | param.N | extSU | extX
)

// variants is in listing order: those of the 2018 guide, then later ones.
var variants = [...]variant{
	{"RV32I", 32, extSU | param.I, 16},
	{"RV32IM", 32, extSU | param.I | param.M, 16},
	{"RV32IMC", 32, extSU | param.I | param.M | param.C, 16},
	{"RV32IMAC", 32, extSU | extIMAC, 16},
	{"RV32G", 32, extSU | extG, 16},
	{"RV32GC", 32, extSU | extG | param.C, 16},
	{"RV32GCN", 32, extSU | extG | param.C | param.N, 16},
	{"RV32E", 32, extSU | param.E, 16},
	{"RV32EC", 32, extSU | param.E | param.C, 16},
	{"RV64I", 64, extSU | param.I, 16},
	{"RV64IM", 64, extSU | param.I | param.M, 16},
	{"RV64IMC", 64, extSU | param.I | param.M | param.C, 16},
	{"RV64IMAC", 64, extSU | extIMAC, 16},
	{"RV64G", 64, extSU | extG, 16},
	{"RV64GC", 64, extSU | extG | param.C, 16},
	{"RV64GCN", 64, extSU | extG | param.C | param.N, 16},
	{"RV32EM", 32, extSU | param.E | param.M, 16},
	{"RVB32I", 32, param.I, 0},
	{"RVB32E", 32, param.E, 0},
	{"RVB64I", 64, param.I, 0},
}

// Variants returns the names that Config.Variant accepts.
func Variants() []string {
	names := make([]string, len(variants))
	for i, v := range variants {
		names[i] = v.name
	}
	return names
}

func findVariant(name string) (variant, error) {
	names := Variants()
	if i := slices.Index(names, name); i >= 0 {
		return variants[i], nil
	}
	for _, letter := range "BKV" {
		if base, ok := strings.CutSuffix(name, string(letter)); ok && slices.Contains(names, base) {
			return variant{}, fmt.Errorf("variant %s needs the %c extension, which rvsim does not implement; the nearest is %s", name, letter, base)
		}
	}
	if nearest, ok := usertext.Nearest(name, names); ok {
		return variant{}, fmt.Errorf("unknown variant %q; did you mean %s? --showvariants lists them all", name, nearest)
	}
	return variant{}, fmt.Errorf("unknown variant %q; choose one of %s", name, strings.Join(names, ", "))
}

// writable returns the misa letters that software may clear by default.
func (v variant) writable() param.Extensions {
	return v.extensions &^ (param.I | param.E | extSU)
}

// letters spells a set of extensions in alphabetical order.
func letters(set param.Extensions) string {
	var text []byte
	for bit := range 26 {
		if set.Has(1 << bit) {
			text = append(text, byte('A'+bit))
		}
	}
	return string(text)
}

// displayName names the processor as the statistics show it: the variant, then any
// letters that overrides added or removed, as in "RVB32I+CM".
func (s *settings) displayName() string {
	name := s.variant.name
	if added := s.hart.Extensions &^ s.variant.extensions; added != 0 {
		name += "+" + letters(added)
	}
	if removed := s.variant.extensions &^ s.hart.Extensions; removed != 0 {
		name += "-" + letters(removed)
	}
	return name
}
