package sim

// This file finds the processor that a program was built for.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/param"
)

// variantFor returns the default variant for a program.
func variantFor(f *elfload.File) (variant, error) {
	switch {
	case f.XLEN == 64:
		return findVariant("RV64GC")
	case !f.Flags.RVE():
		return findVariant("RV32GC")
	}
	needed, _ := programExtensions(f)
	name := "RV32EC"
	if needed.Has(ext.I) {
		name = "RV32IMC"
	}
	v, err := findVariant(name)
	v.added = (needed.Letters() | param.M) &^ v.letters
	return v, err
}

// programExtensions returns the extensions that a program's flags and attribute ask for. It
// also names those among them that rvsim lacks, and whose instructions the program may hold.
func programExtensions(f *elfload.File) (needed ext.Set, unimplemented []string) {
	// A program may have no attribute, or a vendor's odd one. What can be read of it still counts.
	needed, unknown, _ := ext.Gather(f.Arch)
	needed.XLEN = f.XLEN

	// The E ABI does not imply the E base, because the attribute may name I.
	base := ext.I
	if f.Flags.RVE() && !needed.Has(ext.I) {
		base = ext.E
	}
	// No compiler emits the instructions of N or of a mode.
	needed = needed.Without(ext.I, ext.E, ext.N, ext.S, ext.U).With(base)
	if f.Flags.RVC() {
		needed = needed.With(ext.C)
	}
	if f.Flags.FloatABI() >= 32 {
		needed = needed.With(ext.F)
	}
	if f.Flags.FloatABI() >= 64 {
		needed = needed.With(ext.D)
	}
	return needed, slices.DeleteFunc(unknown, func(name string) bool { return !ext.HasCompiledInstructions(name) })
}

// checkProgram compares what a program was built for with the processor. The wrong XLEN is an
// error. A missing extension is only a warning, since the program may never reach its
// instructions. Both name a processor that would do.
func (s *settings) checkProgram(path string, f *elfload.File) (warning string, err error) {
	needed, unimplemented := programExtensions(f)
	if f.XLEN != s.hart.XLEN {
		return "", fmt.Errorf("'%s' is an RV%d program, but %s is a %d-bit processor; use %s",
			path, f.XLEN, s.displayName(), s.hart.XLEN, s.flagsFor(needed))
	}
	if len(unimplemented) > 0 {
		return fmt.Sprintf("'%s' was built for %s, which rvsim does not implement; rebuild it with an -march no richer than rv%dgc",
			path, strings.Join(unimplemented, ", "), f.XLEN), nil
	}
	var missing []string
	has := s.extensions().With(ext.E) // Code for E runs unchanged on I.
	for e := range needed.All() {
		if !has.Has(e) {
			missing = append(missing, e.String())
		}
	}
	if len(missing) == 0 {
		return "", nil
	}
	slices.Sort(missing)
	return fmt.Sprintf("'%s' was built for %s, which %s lacks; use %s",
		path, strings.Join(missing, ", "), s.displayName(), s.flagsFor(needed)), nil
}
