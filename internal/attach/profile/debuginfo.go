package profile

import (
	"cmp"
	"debug/dwarf"
	"debug/elf"
	"errors"
	"fmt"
	"sort"
	"strings"
	"unicode"

	"github.com/rvsim-project/rvsim/elfload"
)

// maxDebugBytes limits the debug sections, once inflated.
const maxDebugBytes = 1 << 30

// A span is the addresses from low up to, not including, high.
type span struct{ low, high uint64 }

// A position is a source line. The zero value means that the line is unknown.
type position struct {
	file string
	line int
}

// debugInfo is what a program's DWARF says of its code.
type debugInfo struct {
	// rows is in order of address.
	rows []row
	// scopes lists each scope before the scopes inside it.
	scopes []*scope

	// The linker discarded these lines and functions, because nothing refers to them.
	unlinkedLines     []position
	unlinkedFunctions []function
}

func (d *debugInfo) positionAt(addr uint64) position {
	above := sort.Search(len(d.rows), func(i int) bool { return d.rows[i].low > addr })
	if above == 0 || addr >= d.rows[above-1].high {
		return position{}
	}
	return d.rows[above-1].position
}

// dwarfReader gathers a debugInfo.
type dwarfReader struct {
	data    *dwarf.Data
	symbols *elfload.Symbols
	// code holds the ranges of the executable sections.
	code []span
	// budget is how many more rows and ranges may be read. A valid table takes at least a
	// byte for each, but in a damaged file any number of tables can share the same bytes.
	budget int

	// units is in order of offset.
	units     []*unit
	sequences []sequence
	scopes    []*scope
	unlinked  []function
	functions map[dwarf.Offset]function
}

// A unit is a compilation unit.
type unit struct {
	entry *dwarf.Entry
	// files is indexed by the unit's file numbers.
	files []string
}

var errOverBudget = errors.New("its tables overlap")

// readDebugInfo returns whatever it could read, with the first error.
func readDebugInfo(path string, symbols *elfload.Symbols) (debugInfo, error) {
	r := &dwarfReader{symbols: symbols, functions: map[dwarf.Offset]function{}}
	err := recovering(func() error { return r.open(path) })
	if r.data != nil {
		err = recovering(r.findUnits)
		for _, read := range []func(*unit) error{r.readLines, r.readScopes} {
			for _, u := range r.units {
				err = cmp.Or(err, recovering(func() error { return read(u) }))
			}
		}
	}
	if err != nil {
		err = fmt.Errorf("cannot read all the debug information of '%s': %s", printable(path), printable(err.Error()))
	}
	kept, discarded := r.partitionSequences()
	return debugInfo{codeRows(kept), r.scopes, unlinkedLines(kept, discarded), r.unlinked}, err
}

// recovering calls f, and turns a panic into an error. Packages debug/elf and debug/dwarf
// may panic on malformed input.
func recovering(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it is malformed (%v)", cause)
		}
	}()
	return f()
}

// open loads the file's DWARF into r.data, which stays nil if there is none.
func (r *dwarfReader) open(path string) error {
	f, err := elf.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	var size uint64
	for _, s := range f.Sections {
		if s.Flags&elf.SHF_EXECINSTR != 0 {
			r.code = append(r.code, span{s.Addr, s.Addr + s.Size})
		}
		if strings.HasPrefix(s.Name, ".debug_") || strings.HasPrefix(s.Name, ".zdebug_") {
			// Opening a .zdebug section sets its Size to the inflated size.
			s.Open()
			size += min(s.Size, maxDebugBytes+1)
		}
	}
	if f.Section(".debug_info") == nil && f.Section(".zdebug_info") == nil {
		return nil
	}
	if size > maxDebugBytes {
		return fmt.Errorf("it is over the limit of %d bytes", maxDebugBytes)
	}
	r.budget = 2 * int(size)
	r.data, err = f.DWARF()
	return err
}

func (r *dwarfReader) findUnits() error {
	for entries := r.data.Reader(); ; entries.SkipChildren() {
		e, err := entries.Next()
		if e == nil || err != nil {
			return err
		}
		if err := r.spend(1); err != nil {
			return err
		}
		if e.Tag == dwarf.TagCompileUnit || e.Tag == dwarf.TagPartialUnit || e.Tag == dwarf.TagSkeletonUnit {
			r.units = append(r.units, &unit{entry: e})
		}
	}
}

func (r *dwarfReader) spend(n int) error {
	r.budget -= n
	if r.budget < 0 {
		return errOverBudget
	}
	return nil
}

// printable replaces control characters, so that a name cannot forge a line of output.
func printable(name string) string {
	if !strings.ContainsFunc(name, unicode.IsControl) {
		return name
	}
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return '?'
		}
		return c
	}, name)
}
