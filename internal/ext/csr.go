package ext

import (
	"fmt"
	"slices"
	"sync"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// CSR is the row of one control and status register. Its number decides which
// modes may access it and whether it is read-only. Package csr applies the rows.
type CSR struct {
	Name   string
	Number uint16

	// The register exists while its extension is on, or one of the letters of
	// AlsoWith. XLEN and Present are optional, and narrow that.
	AlsoWith param.Extensions
	XLEN     int
	Present  func(s *State) bool
	// Check is optional. It says why an instruction may not access the register now.
	Check func(s *State) isa.Remark

	// A register without Read reads as zero, and one without Write ignores writes.
	// Write stores only legal values.
	Read  func(s *State) uint64
	Write func(s *State, v uint64)
	// ReadToModify is optional. It gives csrrs and csrrc the value to modify, if
	// that is not the one that they read.
	ReadToModify func(s *State) uint64
	// RemarkOnWrite is optional. It says why writing v has not done what it asked for.
	RemarkOnWrite func(s *State, v uint64) isa.Remark
	// Placeholder marks a register of a unit that rvsim lacks. An access gives a warning.
	Placeholder bool
	// AffectsPMP is true if a write may change what PMP permits.
	AffectsPMP bool

	// Cell is an optional speed-up. It tells native code how to reach the stored
	// bits without calling Read and Write.
	Cell func(s *State) *state.Cell

	// The table fills in Extension.
	Extension *Extension
}

// ExistsIn reports whether a hart has the register now.
func (r *CSR) ExistsIn(s *State) bool {
	return (s.isOn(r.Extension) || s.Misa.Has(r.AlsoWith)) &&
		(r.XLEN == 0 || r.XLEN == s.Params.XLEN) &&
		(r.Present == nil || r.Present(s))
}

// isOn reports whether the hart has an extension, and misa has not switched it off.
func (s *State) isOn(e *Extension) bool {
	return e.Always || s.Misa.Has(e.Letter) || e.Letter == 0 && s.Params.Named.Has(e.index)
}

// CSRTable holds the rows of all extensions' CSRs.
type CSRTable struct {
	// positions is indexed by number. It holds 1 more than an index of Sorted, or else 0.
	positions [1 << 12]uint16
	// Sorted is in the order of the numbers.
	Sorted []*CSR
}

// CSRs returns the table, which all harts share. It is built on first use.
var CSRs = sync.OnceValue(func() *CSRTable {
	t := &CSRTable{}
	for _, e := range extensions {
		t.add(e, e.CSRs)
		if e.MoreCSRs != nil {
			t.add(e, e.MoreCSRs())
		}
	}
	slices.SortFunc(t.Sorted, func(a, b *CSR) int { return int(a.Number) - int(b.Number) })
	for i, r := range t.Sorted {
		t.positions[r.Number] = uint16(i + 1)
	}
	return t
})

func (t *CSRTable) add(e *Extension, rows []CSR) {
	for i := range rows {
		rows[i].Extension = e
		t.Sorted = append(t.Sorted, &rows[i])
	}
}

// Of returns all the rows of one extension.
func (t *CSRTable) Of(e *Extension) []*CSR {
	return slices.DeleteFunc(slices.Clone(t.Sorted), func(r *CSR) bool { return r.Extension != e })
}

// Lookup returns the row with a number, or nil.
func (t *CSRTable) Lookup(number uint16) *CSR {
	if int(number) >= len(t.positions) || t.positions[number] == 0 {
		return nil
	}
	return t.Sorted[t.positions[number]-1]
}

// CSRName returns the name of a standard CSR, and otherwise its number as three
// hex digits after "0x".
func CSRName(number uint16) string {
	if r := CSRs().Lookup(number); r != nil {
		return r.Name
	}
	return fmt.Sprintf("0x%03x", number)
}

// IsReadOnlyCSR reports whether the top two bits of a CSR's number are set, which
// forbids writes.
func IsReadOnlyCSR(number uint16) bool { return number>>10 == 0b11 }

// whileAnyOf makes a register present while misa has one of the letters.
func whileAnyOf(letters param.Extensions) func(*State) bool {
	return func(s *State) bool { return s.Misa.Has(letters) }
}

// merge replaces the bits of *field that mask selects with those of v.
func merge(field *uint64, v, mask uint64) { *field = *field&^mask | v&mask }
