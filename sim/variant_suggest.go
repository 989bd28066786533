package sim

// This file suggests a processor to a user who has chosen one that does not exist, or that
// lacks something.

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/internal/param"
)

// needsISA reports whether a set has an extension that no variant has.
func needsISA(set ext.Set) bool {
	return set.Named() != param.ExtensionSet{} || set.Letters()&^ext.VariantLetters != 0
}

// flagsFor returns the flag that chooses a processor with the needed extensions. It is --isa
// if the user has given that flag, or if no variant would do.
func (s *settings) flagsFor(needed ext.Set) string {
	switch {
	case s.variant.name != "" && !needsISA(needed):
		return "--variant " + smallestVariant(needed.XLEN, needed.Letters()).name
	case s.variantGiven:
		return "--isa " + needed.Brief() + " in place of --variant"
	}
	return "--isa " + needed.Brief()
}

func countLetters(set param.Extensions) int { return bits.OnesCount32(uint32(set)) }

// standardVariants returns the variants with all three modes.
func standardVariants(xlen int) []variant {
	return slices.DeleteFunc(slices.Clone(variants[:]), func(v variant) bool { return v.xlen != xlen || !v.letters.Has(param.S) })
}

// smallestVariant returns the standard variant with the fewest letters among those that have
// the needed ones. Its name is empty if there is none.
func smallestVariant(xlen int, needed param.Extensions) (best variant) {
	for _, v := range standardVariants(xlen) {
		missing := needed &^ v.letters
		if v.letters.Has(param.I) {
			missing &^= param.E
		}
		larger := countLetters(v.letters) - countLetters(best.letters)
		if missing == 0 && (best.name == "" || larger < 0 || larger == 0 && v.letters.Has(param.E)) {
			best = v
		}
	}
	return best
}

// unknownVariant returns the error for a name that is no variant's. An ISA string is matched
// by its meaning, and anything else by its spelling.
func unknownVariant(name string) error {
	set, unknown, err := ext.Gather(name)
	if err == nil {
		return unknownVariantFor(name, set, unknown)
	}
	names := Variants()
	if nearest, ok := usertext.Nearest(name, names); ok {
		return fmt.Errorf("unknown variant %q; did you mean %s? --showvariants lists them all", name, nearest)
	}
	return fmt.Errorf("unknown variant %q; choose one of %s", name, strings.Join(names, ", "))
}

// unknownVariantFor is unknownVariant for a name that is an ISA string. set and unknown are
// what ext.Gather has read from it.
func unknownVariantFor(name string, set ext.Set, unknown []string) error {
	needed := set.Letters() &^ extSU
	v := nearestVariant(set.XLEN, needed)
	for _, extension := range unknown {
		if len(extension) == 1 && extension != "x" || ext.HasCompiledInstructions(extension) {
			return fmt.Errorf("variant %s needs the %s extension, which rvsim does not implement; the nearest is %s",
				strings.TrimSpace(name), ext.Title(extension), v.name)
		}
	}
	if needsISA(set) {
		return fmt.Errorf("unknown variant %q; for these extensions, use --isa %s in place of --variant", name, set.Brief())
	}
	return fmt.Errorf("unknown variant %q; did you mean %s? %s", name, v.name, v.adjustment(needed))
}

// nearestVariant returns the standard variant that has the right base, then lacks the fewest
// of the needed letters, then has the fewest others.
func nearestVariant(xlen int, needed param.Extensions) variant {
	return slices.MinFunc(standardVariants(xlen), func(a, b variant) int {
		return cmp.Or(
			countLetters((a.letters^needed)&param.E)-countLetters((b.letters^needed)&param.E),
			countLetters(needed&^a.letters)-countLetters(needed&^b.letters),
			countLetters(a.letters)-countLetters(b.letters),
		)
	})
}

// adjustment says which overrides give v exactly the needed letters.
func (v variant) adjustment(needed param.Extensions) string {
	var overrides []string
	if missing := needed &^ v.letters &^ param.I; missing != 0 {
		overrides = append(overrides, "-O add_Extensions="+letters(missing))
	}
	if spare := v.letters &^ needed &^ (param.I | extSU); spare != 0 {
		overrides = append(overrides, "-O sub_Extensions="+letters(spare))
	}
	if len(overrides) == 0 {
		return "--showvariants lists them all"
	}
	return "For exactly these extensions, add " + strings.Join(overrides, " ")
}
