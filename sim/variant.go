package sim

// This file has the processors that a configuration can start from: the named variants, and
// those that an ISA string describes.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/param"
)

// variant is a processor configuration, which overrides then adjust.
type variant struct {
	// name is empty if the variant comes from an ISA string.
	name         string
	xlen         int
	letters      param.Extensions
	named        param.ExtensionSet
	pmpRegisters int
	// added holds the letters that were added to suit a program. The name does not show them.
	added param.Extensions
}

const (
	extSU   = param.S | param.U
	extIMAC = param.I | param.M | param.A | param.C
	extG    = param.I | param.M | param.A | param.F | param.D

	// extX only announces non-standard extensions in misa. It enables nothing.
	extX param.Extensions = 1 << ('X' - 'A')
)

// variants is in listing order: those of riscvOVPsim's 2018 guide, then later ones.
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

// standard returns a variant with all three modes and PMP.
func standard(name string, xlen int, letters param.Extensions) variant {
	return variant{name: name, xlen: xlen, letters: letters | extSU, pmpRegisters: 16}
}

// base returns a variant with machine mode alone, for add_Extensions to build on.
func base(name string, xlen int, letters param.Extensions) variant {
	return variant{name: name, xlen: xlen, letters: letters}
}

// Variants returns the names that [Config.Variant] accepts.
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

// bothISAAndVariant returns the error for a processor that is chosen twice. It quotes both
// values, because one may come from a control file or a manifest.
func bothISAAndVariant(isa, variant string) error {
	return fmt.Errorf("--isa and --variant both choose the processor, as %.80q and %q; give only one of them", isa, variant)
}

// variant returns the processor that c chooses, before any override.
func (c Config) variant() (variant, error) {
	switch {
	case c.ISA != "" && c.Variant != "":
		return variant{}, bothISAAndVariant(c.ISA, c.Variant)
	case c.ISA != "":
		return c.variantOfISA()
	case c.Variant != "":
		return findVariant(c.Variant)
	case c.VariantFor != nil:
		return variantFor(c.VariantFor)
	case c.hasRunDefaults():
		return findVariant("RV64GC")
	}
	return findVariant("RV32I")
}

// variantOfISA returns a processor like the standard variants, with the extensions of c.ISA.
func (c Config) variantOfISA() (variant, error) {
	maxXLEN := 64
	if c.VariantFor != nil {
		maxXLEN = c.VariantFor.XLEN
	}
	set, err := ext.Parse(c.ISA, maxXLEN)
	if err != nil {
		return variant{}, fmt.Errorf("bad ISA string %.80q: %w", c.ISA, err)
	}
	v := standard("", set.XLEN, set.Letters())
	v.named = set.Named()
	return v, nil
}

// ResultingISA returns what [Machine.ISA] would return for a machine built from c.
func (c Config) ResultingISA() (string, error) {
	s, err := c.withBoardProgram().resolve()
	if err != nil {
		return "", err
	}
	return s.extensions().String(), nil
}

// extensions returns the processor's extensions, after all overrides.
func (s *settings) extensions() ext.Set { return ext.SetOf(&s.hart) }

// implementedLetters returns the bits of misa that an override may set.
func implementedLetters() param.Extensions {
	implemented := extX
	for e := range ext.All() {
		implemented |= e.Letter
	}
	return implemented
}

// writable returns the misa letters that software may clear by default.
func (v variant) writable() param.Extensions {
	return (v.letters | v.added) &^ (param.I | param.E | extSU)
}

// letters spells a set of misa's bits in alphabetical order.
func letters(set param.Extensions) string {
	var text strings.Builder
	for bit := range 26 {
		if set.Has(1 << bit) {
			text.WriteByte(byte('A' + bit))
		}
	}
	return text.String()
}

// displayName returns the name that [Machine.Variant] describes.
func (s *settings) displayName() string {
	name := s.variant.name
	if name == "" {
		return s.extensions().Brief()
	}
	if added := s.hart.Extensions &^ s.variant.letters; added != 0 {
		name += "+" + letters(added)
	}
	if removed := s.variant.letters &^ s.hart.Extensions; removed != 0 {
		name += "-" + letters(removed)
	}
	return name
}
