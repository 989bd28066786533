package elfload

import (
	"cmp"
	"slices"
	"sort"
	"sync"
)

// Symbol names an address.
type Symbol struct {
	// Name has no control characters.
	Name       string
	Addr, Size uint64
}

type symbol struct {
	Symbol
	function, global bool
	// absolute means that the value may be a constant rather than an address.
	absolute bool
}

// rank orders the symbols at one address. The symbol with the lowest rank describes it best.
func (s *symbol) rank() int {
	rank := 0
	if !s.function {
		rank += 2
	}
	if !s.global {
		rank++
	}
	return rank
}

// Symbols is the symbol table of a File, local symbols included. It is safe for
// concurrent use.
type Symbols struct {
	// all is in file order.
	all []symbol

	// Most runs never ask by address, so that index is built on first use.
	sortOnce sync.Once
	sorted   []*symbol
}

// Lookup finds a symbol by name. A global symbol wins over a local one.
func (t *Symbols) Lookup(name string) (Symbol, bool) {
	var local *symbol
	for i := range t.all {
		switch s := &t.all[i]; {
		case s.Name != name:
		case s.global:
			return s.Symbol, true
		case local == nil:
			local = s
		}
	}
	if local == nil {
		return Symbol{}, false
	}
	return local.Symbol, true
}

// At returns the nearest symbol at or below addr. Among symbols at one address
// it prefers functions, then global symbols, then the first in the file.
func (t *Symbols) At(addr uint64) (Symbol, bool) {
	sorted := t.byAddress()
	above := sort.Search(len(sorted), func(i int) bool { return sorted[i].Addr > addr })
	if above == 0 {
		return Symbol{}, false
	}
	return sorted[above-1].Symbol, true
}

// Functions returns the function symbols in address order, one per address and without
// overlap. A function that has no size, as is usual in assembly, reaches to the next
// function. If there is no next function, its size stays 0.
func (t *Symbols) Functions() []Symbol {
	var functions []Symbol
	for _, s := range t.byAddress() {
		if !s.function {
			continue
		}
		if n := len(functions); n > 0 {
			previous := &functions[n-1]
			if gap := s.Addr - previous.Addr; previous.Size == 0 || previous.Size > gap {
				previous.Size = gap
			}
		}
		functions = append(functions, s.Symbol)
	}
	return functions
}

// byAddress returns the best symbol for each address that has one, in order.
func (t *Symbols) byAddress() []*symbol {
	t.sortOnce.Do(func() {
		for i := range t.all {
			if !t.all[i].absolute {
				t.sorted = append(t.sorted, &t.all[i])
			}
		}
		slices.SortStableFunc(t.sorted, func(a, b *symbol) int {
			return cmp.Or(cmp.Compare(a.Addr, b.Addr), a.rank()-b.rank())
		})
		t.sorted = slices.CompactFunc(t.sorted, func(a, b *symbol) bool { return a.Addr == b.Addr })
	})
	return t.sorted
}
