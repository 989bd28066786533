package ext

import (
	"iter"
	"strconv"
	"strings"

	"github.com/rvsim-project/rvsim/internal/param"
)

// Set is the extensions of a processor or of a program, with its XLEN. Sets can
// be compared, and used as map keys.
type Set struct {
	XLEN    int
	members param.ExtensionSet
}

// VariantLetters holds the extensions that the named variants are made of.
const VariantLetters = param.I | param.E | param.M | param.A | param.F | param.D | param.C | param.N | param.S | param.U

// SetOf returns the extensions that a hart was built with.
func SetOf(p *param.Hart) Set {
	return Set{XLEN: p.XLEN, members: p.Named}.WithLetters(p.Extensions).WithAlways()
}

// Max returns all the extensions that can coexist with the I base, apart from
// withdrawn ones. Of two that conflict, it has the earlier in an ISA string.
func Max(xlen int) Set {
	s := Set{XLEN: xlen}
	for _, e := range extensions {
		larger := s.WithImplied(e)
		if !e.Withdrawn && larger.conflict() == nil {
			s = larger
		}
	}
	return s
}

// Has reports whether an extension is in the set.
func (s Set) Has(e *Extension) bool { return s.members.Has(e.index) }

// With returns the set with more extensions, but not with those that they imply.
func (s Set) With(more ...*Extension) Set {
	for _, e := range more {
		s.members.Add(e.index)
	}
	return s
}

// Without returns the set with fewer extensions.
func (s Set) Without(fewer ...*Extension) Set {
	for _, e := range fewer {
		s.members.Remove(e.index)
	}
	return s
}

// WithLetters returns the set with the extensions of some letters of misa.
func (s Set) WithLetters(letters param.Extensions) Set {
	for _, e := range extensions {
		if letters.Has(e.Letter) {
			s = s.With(e)
		}
	}
	return s
}

// WithAlways returns the set with the extensions that every processor has.
func (s Set) WithAlways() Set {
	for _, e := range extensions {
		if e.Always {
			s = s.With(e)
		}
	}
	return s
}

// WithImplied returns the set with more extensions, and with all that they imply.
func (s Set) WithImplied(more ...*Extension) Set {
	for _, e := range more {
		s = s.With(e)
		for _, name := range e.Implies {
			s = s.WithImplied(Lookup(name))
		}
	}
	return s
}

// All yields the extensions, in the order of an ISA string.
func (s Set) All() iter.Seq[*Extension] {
	return func(yield func(*Extension) bool) {
		for _, e := range extensions {
			if s.Has(e) && !yield(e) {
				return
			}
		}
	}
}

// Insts yields the rows of the instructions that a hart with this set can run.
func (s Set) Insts() iter.Seq[*Inst] {
	s = s.With(I)
	letters := s.Letters()
	canRun := func(r *Inst) bool {
		long := r.Expansion(s.XLEN)
		return s.Has(long.Extension) && (r.Needs()|long.Needs())&^letters == 0
	}
	return func(yield func(*Inst) bool) {
		for e := range s.All() {
			for i := range e.Insts {
				r := &e.Insts[i]
				if r.ExistsOn(s.XLEN) && canRun(r) && !yield(r) {
					return
				}
			}
		}
	}
}

// Letters returns the set's bits of misa.
func (s Set) Letters() (letters param.Extensions) {
	for e := range s.All() {
		letters |= e.Letter
	}
	return letters
}

// Named returns the extensions for param.Hart.Named: those that have no letter,
// and that a processor can lack.
func (s Set) Named() (named param.ExtensionSet) {
	for e := range s.All() {
		if e.Letter == 0 && !e.Always {
			named.Add(e.index)
		}
	}
	return named
}

// Brief is like String, but leaves out the extensions that every processor has.
func (s Set) Brief() string {
	for _, e := range extensions {
		if e.Always {
			s = s.Without(e)
		}
	}
	return s.String()
}

// String returns the canonical ISA string, without versions, such as
// "rv32imc_zicsr_zifencei".
func (s Set) String() string {
	var text strings.Builder
	text.WriteString("rv" + strconv.Itoa(s.XLEN))
	for e := range s.All() {
		switch {
		case e.Mode:
		case len(e.Name) == 1:
			text.WriteString(e.Name)
		default:
			text.WriteString("_" + e.Name)
		}
	}
	return text.String()
}
