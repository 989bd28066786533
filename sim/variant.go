package sim

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/param"
)

// variant is a named processor configuration, which overrides then adjust.
type variant struct {
	name         string
	xlen         int
	extensions   param.Extensions
	pmpRegisters int
	added        param.Extensions // letters beyond the name, to suit a program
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
	standard("RV32I", 32, param.I),
	standard("RV32IM", 32, param.I|param.M),
	standard("RV32IMC", 32, param.I|param.M|param.C),
	standard("RV32IMAC", 32, extIMAC),
	standard("RV32G", 32, extG),
	standard("RV32GC", 32, extG|param.C),
	standard("RV32GCN", 32, extG|param.C|param.N),
	standard("RV32E", 32, param.E),
	standard("RV32EC", 32, param.E|param.C),
	standard("RV64I", 64, param.I),
	standard("RV64IM", 64, param.I|param.M),
	standard("RV64IMC", 64, param.I|param.M|param.C),
	standard("RV64IMAC", 64, extIMAC),
	standard("RV64G", 64, extG),
	standard("RV64GC", 64, extG|param.C),
	standard("RV64GCN", 64, extG|param.C|param.N),
	standard("RV32EM", 32, param.E|param.M),
	base("RVB32I", 32, param.I),
	base("RVB32E", 32, param.E),
	base("RVB64I", 64, param.I),
}

// standard variants have all three modes and PMP.
func standard(name string, xlen int, extensions param.Extensions) variant {
	return variant{name: name, xlen: xlen, extensions: extensions | extSU, pmpRegisters: 16}
}

// base variants have machine mode alone, for add_Extensions to build on.
func base(name string, xlen int, extensions param.Extensions) variant {
	return variant{name: name, xlen: xlen, extensions: extensions}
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
	i := slices.Index(Variants(), name)
	if i < 0 {
		return variant{}, unknownVariant(name)
	}
	return variants[i], nil
}

// writable returns the misa letters that software may clear by default.
func (v variant) writable() param.Extensions {
	return (v.extensions | v.added) &^ (param.I | param.E | extSU)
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
