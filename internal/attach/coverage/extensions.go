package coverage

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/rvsim-project/rvsim/internal/ext"
)

// privileged stands for the section "Privileged", which holds the instructions of
// all the privilege modes.
var privileged = ext.Sm

// sectionOf returns the extension that heads the section in which a report counts
// e. It returns nil if e has neither instructions nor CSRs.
func sectionOf(e *ext.Extension) *ext.Extension {
	switch {
	case e.Base:
		return ext.I
	case e.Mode, e == ext.N:
		return privileged
	case len(e.Insts) > 0:
		return e
	case len(e.CSRs) > 0 || e.MoreCSRs != nil:
		return ext.Zicsr
	}
	return nil
}

func sectionName(e *ext.Extension) string {
	if e == privileged {
		return "Privileged"
	}
	return e.String()
}

// sections returns the extensions that head a section, in the order of a report.
// That is the order of an ISA string, except that those of format version 1 come
// first, so that a new extension never moves them.
var sections = sync.OnceValue(func() []*ext.Extension {
	var original, later []*ext.Extension
	for e := range ext.All() {
		switch {
		case sectionOf(e) != e:
		case isInVersion1(e):
			original = append(original, e)
		default:
			later = append(later, e)
		}
	}
	return slices.Concat(original, later)
})

// Extensions chooses the sections that a summary is about. The zero value
// chooses all that the processors have.
type Extensions struct {
	// set holds only extensions that head a section.
	set ext.Set
}

// ParseExtensions reads a list such as "I,M,Zicsr", "RVI,RVIC", "rv32imac_zicsr"
// or "rv32i2p1_m2p0". Unlike an ISA string, the list needs no base, and an
// extension does not bring those that it implies.
func ParseExtensions(list string) (Extensions, error) {
	var chosen Extensions
	all := Extensions{ext.Set{}.With(sections()...)}
	for _, word := range strings.FieldsFunc(list, func(c rune) bool { return strings.ContainsRune(",_ \t", c) }) {
		named, ok := parseWord(strings.ToUpper(word))
		if !ok {
			return Extensions{}, &nameError{name: word, problem: fmt.Sprintf("is not an extension that rvsim has; expected a list from %v", all)}
		}
		for e := range named.All() {
			if section := sectionOf(e); section != nil {
				chosen.set = chosen.set.With(section)
			}
		}
	}
	if chosen.IsZero() {
		return Extensions{}, fmt.Errorf("expected a list from %v", all)
	}
	return chosen, nil
}

// parseWord reads one upper-case word of a list of extensions.
func parseWord(word string) (named ext.Set, ok bool) {
	if rest, prefixed := strings.CutPrefix(word, "RV"); prefixed {
		word = strings.TrimPrefix(strings.TrimPrefix(rest, "32"), "64")
		// These are riscvOVPsim's names for parts of C.
		if word == "IC" || word == "FC" || word == "DC" {
			return named.With(ext.C), true
		}
	}
	if word == "PRIV" || word == "PRIVILEGE" || word == "PRIVILEGED" {
		return named.With(privileged), true
	}
	word = strings.ToLower(word)
	if e := ext.Lookup(word); e != nil && !e.Mode {
		return named.With(e), true
	}
	// A list may have its letters in any order, as in "SM". In an ISA string, that
	// S would start a long name.
	if letters, ok := parseLetters(word); ok {
		return letters, true
	}
	return ext.Spelled(word)
}

// parseLetters reads a lower-case word in which each letter is an extension, or G.
func parseLetters(word string) (named ext.Set, ok bool) {
	for _, c := range word {
		letter, ok := ext.Spelled(string(c))
		if !ok {
			return ext.Set{}, false
		}
		named = union(named, letter)
	}
	return named, word != ""
}

// union returns the extensions of both sets, with the XLEN of a.
func union(a, b ext.Set) ext.Set { return a.With(slices.Collect(b.All())...) }

// IsZero reports whether no extensions were chosen, so that all are reported.
func (x Extensions) IsZero() bool { return x == Extensions{} }

// String returns a list that ParseExtensions reads, or "" for the zero value.
func (x Extensions) String() string {
	var names []string
	for _, section := range sections() {
		if x.set.Has(section) {
			names = append(names, sectionName(section))
		}
	}
	return strings.Join(names, ",")
}

func (x Extensions) includes(section *ext.Extension) bool { return x.IsZero() || x.set.Has(section) }

// merge returns a choice that includes every section that x or other includes.
func (x Extensions) merge(other Extensions) Extensions {
	if x.IsZero() || other.IsZero() {
		return Extensions{}
	}
	return Extensions{union(x.set, other.set)}
}
