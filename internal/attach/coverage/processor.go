package coverage

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/param"
)

// A processor is an XLEN and a set of extensions, privilege modes included. It
// decides which points there are to hit.
type processor struct{ set ext.Set }

// newProcessor takes the letters from misa, and the other extensions from named.
func newProcessor(xlen int, misa param.Extensions, named ext.Set) processor {
	return processor{ext.SetOf(&param.Hart{XLEN: xlen, Extensions: misa, Named: named.Named()})}
}

// processorOf needs misa as well as the ISA string. The string leaves out the
// privilege modes, and parsing it would add F to a processor that has only D.
func processorOf(m Machine) processor {
	misa, _ := m.CSR(csr.Misa)
	named, _, _ := ext.Gather(m.ISA()) // A machine's own string is always valid.
	return newProcessor(m.XLEN(), param.Extensions(misa), named)
}

func (p processor) has(e *ext.Extension) bool { return p.set.Has(e) }

// String returns a name such as "RV32IMSU" or "RV64IMAFDCSU_Zicond". It leaves
// out the extensions that every processor has.
func (p processor) String() string {
	name := "RV" + strconv.Itoa(p.set.XLEN)
	for e := range p.set.All() {
		switch {
		case e.Letter != 0:
			name += e.String()
		case !e.Always:
			name += "_" + e.String()
		}
	}
	return name
}

func (p processor) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

func (p *processor) UnmarshalText(text []byte) error {
	for _, xlen := range []int{32, 64} {
		rest, hasXLEN := strings.CutPrefix(string(text), "RV"+strconv.Itoa(xlen))
		if set, ok := parseStoredNames(rest); hasXLEN && ok {
			*p = newProcessor(xlen, set.Letters(), set)
			return nil
		}
	}
	return &nameError{name: string(text), problem: "is not a processor"}
}

// parseStoredNames reads what follows the XLEN in a processor's name. It adds no
// implied extensions, and accepts only the spelling that String writes.
func parseStoredNames(text string) (set ext.Set, ok bool) {
	words := strings.Split(text, "_")
	letters, longNames := strings.Split(words[0], ""), words[1:]
	for i, name := range slices.Concat(letters, longNames) {
		e := ext.Lookup(strings.ToLower(name))
		isLetter := i < len(letters)
		if e == nil || e.String() != name || e.Always || isLetter != (e.Letter != 0) {
			return ext.Set{}, false
		}
		set = set.With(e)
	}
	return set, true
}

// sortedSet sorts the list in place, and returns it without duplicates.
func sortedSet(list []processor) []processor {
	slices.SortFunc(list, func(a, b processor) int {
		return cmp.Or(a.set.XLEN-b.set.XLEN, cmp.Compare(a.set.Letters(), b.set.Letters()), strings.Compare(a.String(), b.String()))
	})
	return slices.Compact(list)
}

// declare gives a count of zero to the processor's modes and traps, and to the
// given CSRs, so that a report can list those that were never hit.
func (p processor) declare(c counts, csrs []csr.Number) {
	modes := []struct {
		csr.Privilege
		present, takesTraps bool
	}{
		{csr.Machine, true, true},
		{csr.Supervisor, p.has(ext.S), p.has(ext.S)},
		{csr.User, p.has(ext.U), p.has(ext.N)},
	}
	causes := []hart.Cause{
		hart.InstructionAccessFault, hart.IllegalInstruction, hart.Breakpoint,
		hart.LoadMisaligned, hart.LoadAccessFault, hart.StoreMisaligned, hart.StoreAccessFault,
	}
	if !p.has(ext.C) {
		causes = append(causes, hart.InstructionMisaligned)
	}
	if p.has(ext.S) {
		causes = append(causes, hart.InstructionPageFault, hart.LoadPageFault, hart.StorePageFault)
	}
	for _, mode := range modes {
		if mode.present {
			c.add(groupMode, mode.String(), 0)
			causes = append(causes, hart.EcallFromU+hart.Cause(mode.Privilege))
		}
		if mode.takesTraps {
			// These are the codes of user mode's interrupts. Each other mode adds its number.
			const software, timer, external = 0, 4, 8
			for _, kind := range []hart.Cause{software, timer, external} {
				c.add(groupInterrupt, hart.Trap{Interrupt: true, Cause: kind + hart.Cause(mode.Privilege)}.String(), 0)
			}
		}
	}
	for _, cause := range causes {
		c.add(groupException, hart.Trap{Cause: cause}.String(), 0)
	}
	for _, n := range slices.DeleteFunc(slices.Clone(csrs), isPlaceholder) {
		c.add(groupCSRRead, n.String(), 0)
		if !ext.IsReadOnlyCSR(uint16(n)) {
			c.add(groupCSRWritten, n.String(), 0)
		}
	}
}

// isPlaceholder recognises the debug and performance-monitor CSRs. They are wired
// to zero, and there are so many of them that they would hide the real gaps.
func isPlaceholder(n csr.Number) bool {
	row := ext.CSRs().Lookup(uint16(n))
	return row != nil && (row.Placeholder || row.Extension == ext.Zihpm)
}
