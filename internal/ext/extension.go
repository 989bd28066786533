// Package ext declares the RISC-V extensions that rvsim implements. Each has one
// file, named as in an ISA string: i.go, m.go, zicond.go and so on. The privilege
// modes are sm.go, s.go and u.go.
//
// Such a file holds a row for each of the extension's instructions and CSRs. A
// row gives the name, the encoding and the meaning. That is enough for every
// engine to run it, and for the decoder, the disassembler, coverage and the tests
// to know it. docs/architecture.md walks through an example.
//
// The other files say what a row is (inst.go, csr.go, operand.go, formats.go and
// alias.go), what its meaning can reach (hart.go), what the privilege modes share
// (modes.go and status.go), and how a processor's extensions are chosen (set.go,
// parse.go and missing.go).
package ext

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/param"
)

// Extension is one part of the architecture.
type Extension struct {
	// Name is the extension's name in an ISA string, in lower case. Version is the
	// newest version that rvsim implements, such as "2.1".
	Name, Version string
	// Letter is the extension's bit in misa, if it has one. Its rows are then
	// legal only while that bit is set.
	Letter param.Extensions

	// Implies names the extensions that come with this one, and Conflicts those
	// that cannot. One side of a conflict is enough to declare it.
	Implies, Conflicts []string
	// Parts lists the smaller extensions that this one contains.
	Parts []Part

	// Base marks I and E. They share I's rows, which need no bit of misa.
	Base bool
	// Always marks an extension that every processor has.
	Always bool
	// Mode marks a privilege mode, which ISA strings leave out.
	Mode bool
	// Withdrawn marks an extension that has left the specification. The ISA
	// string "max" leaves it out.
	Withdrawn bool

	Insts   []Inst
	CSRs    []CSR
	Aliases []Alias
	// MoreCSRs is optional. It builds numbered families of CSRs, and is called only
	// when a CSR is first looked up. That keeps hundreds of rows out of start-up.
	MoreCSRs func() []CSR

	// index is the extension's bit in a Set.
	index int
}

// Part is a smaller extension that rvsim has only within a larger one.
type Part struct {
	Name string
	// XLEN is 32 or 64 if only that base has the part.
	XLEN int
	// Implies names the extensions that the part needs besides the larger one.
	Implies []string
}

// partVersion is the version of every Part.
const partVersion = "1.0"

// extensions holds every extension, in the order of an ISA string.
var extensions []*Extension

// register makes an extension and its rows known. Each extension's file calls it
// once, so that there is no list of them to keep up. The call is apart from the
// declaration so that the compiler lays out the rows, and start-up need not build them.
func register(e *Extension) {
	e.index = len(extensions)
	at, _ := slices.BinarySearchFunc(extensions, e, func(a, b *Extension) int { return compareNames(a.Name, b.Name) })
	extensions = slices.Insert(extensions, at, e)
	for i := range e.Insts {
		e.Insts[i].register(e)
	}
}

// All yields every extension, in the order of an ISA string.
func All() iter.Seq[*Extension] { return slices.Values(extensions) }

// Lookup returns the extension with a lower-case name, or nil.
func Lookup(name string) *Extension {
	for _, e := range extensions {
		if e.Name == name {
			return e
		}
	}
	return nil
}

// String returns the name as the specifications write it, such as "M" or "Zicsr".
func (e *Extension) String() string { return Title(e.Name) }

// Title writes any extension's name as the specifications do.
func Title(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

// letterOrder is the canonical order of single-letter extensions.
const letterOrder = "iemafdqlcbkjtpvhnsu"

// compareNames gives the canonical order: single letters, then the Z, S and X
// extensions. Those with Z are grouped by their second letter.
func compareNames(a, b string) int {
	rank := func(name string) (class, letter int) {
		switch {
		case len(name) == 1:
			return 0, strings.IndexByte(letterOrder, name[0])
		case name[0] == 'z':
			return 1, strings.IndexByte(letterOrder, name[1])
		}
		return 2, 0
	}
	classA, letterA := rank(a)
	classB, letterB := rank(b)
	return cmp.Or(classA-classB, letterA-letterB, strings.Compare(a, b))
}
