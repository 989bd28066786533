package profile

import (
	"cmp"
	"maps"
	"slices"
	"sort"
)

// A site is an instruction that ran.
type site struct {
	pc, addr uint64 // as it ran, and as it was linked
	count    uint64
	position        // in the innermost scope; zero if unknown
	scope    *scope // the innermost; nil if unknown
}

// sites is in order of addr.
type sites []site

func (all sites) within(s span) sites {
	from := func(addr uint64) int { return sort.Search(len(all), func(i int) bool { return all[i].addr >= addr }) }
	return all[from(s.low):from(s.high)]
}

// locate gives each count to the last program that has a symbol for its address,
// as the last to be loaded overwrites the others, or else to the first that has
// the address. The extra list at the end has the rest.
func locate(counts Counts, programs []*Program) []sites {
	located := make([]sites, len(programs)+1)
	for _, pc := range slices.Sorted(maps.Keys(counts)) {
		owner, addr := len(programs), pc
		for i, p := range programs {
			if linked := p.linkAddress(pc); p.symbolAt(linked) != Unknown || owner > i && p.segmentAt(linked) >= 0 {
				owner, addr = i, linked
			}
		}
		located[owner] = append(located[owner], site{pc: pc, addr: addr, count: counts[pc]})
	}
	for i, p := range programs {
		slices.SortStableFunc(located[i], func(a, b site) int { return cmp.Compare(a.addr, b.addr) })
		p.debug.describe(located[i])
	}
	return located
}

// describe fills in the positions and scopes.
func (d *debugInfo) describe(all sites) {
	for i := range all {
		all[i].position = d.positionAt(all[i].addr)
	}
	for _, s := range d.scopes {
		for _, span := range s.spans {
			inside := all.within(span)
			for i := range inside {
				inside[i].scope = s
			}
		}
	}
}
