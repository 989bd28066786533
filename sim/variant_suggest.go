package sim

import (
	"cmp"
	"fmt"
	"math/bits"
	"regexp"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/internal/param"
)

// unknownVariant returns the error for a name that is no variant's. An ISA
// string is matched by its meaning, and anything else by its spelling.
func unknownVariant(name string) error {
	if xlen, extensions, ok := splitISA(name); ok {
		needed, unimplemented := lettersOf(extensions)
		v := nearestVariant(xlen, needed)
		if len(unimplemented) > 0 {
			return fmt.Errorf("variant %s needs the %s extension, which rvsim does not implement; the nearest is %s", name, unimplemented[0], v.name)
		}
		return fmt.Errorf("unknown variant %q; did you mean %s? %s", name, v.name, v.adjustment(needed))
	}
	names := Variants()
	if nearest, ok := usertext.Nearest(name, names); ok {
		return fmt.Errorf("unknown variant %q; did you mean %s? --showvariants lists them all", name, nearest)
	}
	return fmt.Errorf("unknown variant %q; choose one of %s", name, strings.Join(names, ", "))
}

// splitISA returns the extensions of an ISA string such as rv32imac_zicsr, in
// lower case and without their versions.
func splitISA(text string) (xlen int, extensions []string, ok bool) {
	parts := regexp.MustCompile(`^rv(32|64)([ieg]\w*)$`).FindStringSubmatch(strings.ToLower(text))
	if parts == nil {
		return 0, nil, false
	}
	xlen = map[string]int{"32": 32, "64": 64}[parts[1]]
	// A long name runs to the next underscore. In "gcsu", S and U are modes.
	extension := regexp.MustCompile(`[zx][a-z][a-z0-9]*|s[hmsv][a-z0-9]+|[a-z](\d+(p\d+)?)?`)
	for _, word := range extension.FindAllString(parts[2], -1) {
		extensions = append(extensions, trimVersion(word))
	}
	return xlen, extensions, true
}

// lettersOf returns the misa letters that the extensions need, and the names of
// those that rvsim lacks.
func lettersOf(extensions []string) (needed param.Extensions, unimplemented []string) {
	implied := map[string]param.Extensions{
		"g": extG, "d": param.F | param.D, "zmmul": param.M, "zaamo": param.A, "zalrsc": param.A, "zca": param.C,
	}
	for _, name := range extensions {
		letter := param.Extensions(1) << (name[0] - 'a')
		switch {
		case implied[name] != 0:
			needed |= implied[name]
		case len(name) == 1 && extImplemented.Has(letter):
			needed |= letter
		case len(name) == 1 || addsInstructions(name):
			unimplemented = append(unimplemented, strings.ToUpper(name[:1])+name[1:])
		}
	}
	return needed &^ (extSU | extX), unimplemented
}

// nearestVariant returns the standard variant that has the right base, then
// lacks the fewest of the needed letters, then has the fewest others.
func nearestVariant(xlen int, needed param.Extensions) variant {
	count := func(set param.Extensions) int { return bits.OnesCount32(uint32(set)) }
	candidates := slices.DeleteFunc(slices.Clone(variants[:]), func(v variant) bool {
		return v.xlen != xlen || !v.extensions.Has(param.S)
	})
	return slices.MinFunc(candidates, func(a, b variant) int {
		return cmp.Or(
			count((a.extensions^needed)&param.E)-count((b.extensions^needed)&param.E),
			count(needed&^a.extensions)-count(needed&^b.extensions),
			count(a.extensions)-count(b.extensions),
		)
	})
}

// adjustment says which overrides give v exactly the needed letters.
func (v variant) adjustment(needed param.Extensions) string {
	var overrides []string
	if missing := needed &^ v.extensions &^ param.I; missing != 0 {
		overrides = append(overrides, "-O add_Extensions="+letters(missing))
	}
	if spare := v.extensions &^ needed &^ (param.I | extSU); spare != 0 {
		overrides = append(overrides, "-O sub_Extensions="+letters(spare))
	}
	if len(overrides) == 0 {
		return "--showvariants lists them all"
	}
	return "For exactly these extensions, add " + strings.Join(overrides, " ")
}
