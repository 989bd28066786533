package sim

import (
	"fmt"
	"math/bits"
	"strings"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/param"
)

// variant returns the variant before any override.
func (c Config) variant() (variant, error) {
	f := c.VariantFor
	switch {
	case c.Variant != "":
		return findVariant(c.Variant)
	case f == nil && !c.hasRunDefaults():
		return findVariant("RV32I")
	case f == nil || f.XLEN == 64:
		return findVariant("RV64GC")
	case !f.Flags.RVE():
		return findVariant("RV32GC")
	}
	// The E ABI does not imply the E base: the attribute may name I.
	needed, _ := programExtensions(f)
	name := "RV32EC"
	if needed.Has(param.I) {
		name = "RV32IMC"
	}
	v, err := findVariant(name)
	v.added = (needed | param.M) &^ v.extensions
	return v, err
}

// checkProgram compares what a program was built for with the processor. The
// wrong XLEN is an error. A missing extension is only a warning, since the
// program may never reach its instructions. Both name a variant that would do.
func (s *settings) checkProgram(path string, f *elfload.File) (warning string, err error) {
	needed, unimplemented := programExtensions(f)
	if f.XLEN != s.hart.XLEN {
		return "", fmt.Errorf("'%s' is an RV%d program, but %s is a %d-bit processor; use %s",
			path, f.XLEN, s.displayName(), s.hart.XLEN, variantFlags(f.XLEN, needed))
	}
	if len(unimplemented) > 0 {
		return fmt.Sprintf("'%s' was built for %s, which rvsim does not implement; rebuild it with an -march no richer than rv%dgc",
			path, strings.Join(unimplemented, ", "), f.XLEN), nil
	}
	// Code for E runs unchanged on I.
	if missing := needed &^ param.E &^ s.hart.Extensions; missing != 0 {
		return fmt.Sprintf("'%s' was built for %s, which %s lacks; use %s",
			path, strings.Join(strings.Split(letters(missing), ""), ", "), s.displayName(), variantFlags(f.XLEN, needed)), nil
	}
	return "", nil
}

// variantFlags returns the flag that selects the smallest standard variant
// with the needed extensions.
func variantFlags(xlen int, needed param.Extensions) string {
	size := func(v variant) int { return bits.OnesCount32(uint32(v.extensions)) }
	var best variant
	for _, v := range variants {
		missing := needed &^ v.extensions
		if v.extensions.Has(param.I) {
			missing &^= param.E
		}
		if v.xlen != xlen || !v.extensions.Has(param.S) || missing != 0 {
			continue
		}
		if best.name == "" || size(v) < size(best) || size(v) == size(best) && v.extensions.Has(param.E) {
			best = v
		}
	}
	return "--variant " + best.name
}

// programExtensions returns the letters that a program's flags and attributes
// ask for, and the names of any extensions among them that rvsim lacks.
func programExtensions(f *elfload.File) (needed param.Extensions, unimplemented []string) {
	// Linkers write the attribute with an underscore before each extension.
	words := strings.Split(strings.ToLower(f.Arch), "_")
	needed = param.I
	if f.Flags.RVE() && !strings.HasPrefix(words[0], fmt.Sprintf("rv%di", f.XLEN)) {
		needed = param.E
	}
	if f.Flags.RVC() {
		needed |= param.C
	}
	if f.Flags.FloatABI() >= 32 {
		needed |= param.F
	}
	if f.Flags.FloatABI() >= 64 {
		needed |= param.D
	}
	for _, word := range words[1:] {
		switch name := trimVersion(word); name {
		case "m", "zmmul":
			needed |= param.M
		case "a", "zaamo", "zalrsc":
			needed |= param.A
		case "f":
			needed |= param.F
		case "d":
			needed |= param.D
		case "c", "zca":
			needed |= param.C
		default:
			if addsInstructions(name) {
				unimplemented = append(unimplemented, name)
			}
		}
	}
	return needed, unimplemented
}

// trimVersion turns "zba1p0" into "zba".
func trimVersion(word string) string {
	const digits = "0123456789"
	name := strings.TrimRight(word, digits)
	if major, ok := strings.CutSuffix(name, "p"); ok && strings.TrimRight(major, digits) != major {
		return strings.TrimRight(major, digits)
	}
	return name
}

// addsInstructions reports whether an extension that rvsim lacks is one whose
// instructions compilers emit. Hints, CSRs and guarantees do no harm.
func addsInstructions(extension string) bool {
	switch extension {
	case "b", "q", "v", "zabha", "zacas", "zcb", "zcmp", "zcmt", "zdinx", "zicond":
		return true
	}
	for _, family := range []string{"zb", "zf", "zkn", "zks", "zve"} {
		if strings.HasPrefix(extension, family) {
			return true
		}
	}
	return false
}
