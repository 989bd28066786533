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

// A position is a source line. The zero value is none.
type position struct {
	file string
	line int
}

// debugInfo is what a program's DWARF says of its code.
type debugInfo struct {
	rows   []row    // by address
	scopes []*scope // each before those inside it

	// What the linker discarded, because nothing refers to it.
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
	code    []span // the executable sections
	// budget is how many more rows and ranges may be read. Honest tables spend a
	// byte on each, but damaged ones can share their bytes without end.
	budget int

	units     []*unit // by offset
	sequences []sequence
	scopes    []*scope
	unlinked  []function
	functions map[dwarf.Offset]function
}

// A unit is a compilation unit.
type unit struct {
	entry *dwarf.Entry
	files []string // by the number that the unit gives them
}

var errOverBudget = errors.New("its tables overlap")

// readDebugInfo returns whatever it could read, with the first error.
func readDebugInfo(path string, symbols *elfload.Symbols) (debugInfo, error) {
	r := &dwarfReader{symbols: symbols, functions: map[dwarf.Offset]function{}}
	err := guarded(func() error { return r.open(path) })
	if r.data != nil {
		err = guarded(r.findUnits)
		for _, read := range []func(*unit) error{r.readLines, r.readScopes} {
			for _, u := range r.units {
				err = cmp.Or(err, guarded(func() error { return read(u) }))
			}
		}
	}
	if err != nil {
		err = fmt.Errorf("cannot read all the debug information of '%s': %s", printable(path), printable(err.Error()))
	}
	kept, discarded := r.sortOut()
	return debugInfo{codeRows(kept), r.scopes, unlinkedLines(kept, discarded), r.unlinked}, err
}

// guarded is for debug/elf and debug/dwarf, which may panic on malformed input.
func guarded(f func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it is malformed (%v)", cause)
		}
	}()
	return f()
}

// open leaves r.data nil if the file has no DWARF.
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
			s.Open() // which sets the inflated size of a .zdebug section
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
	if r.budget -= n; r.budget < 0 {
		return errOverBudget
	}
	return nil
}

// printable keeps a name from forging a line of output.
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
