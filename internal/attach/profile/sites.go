package profile

import (
	"cmp"
	"maps"
	"slices"
	"sort"
)

// A site is an instruction that ran.
type site struct {
	// pc is the address at which the instruction ran, and addr the one at which it was linked.
	pc, addr uint64
	count    uint64
	// position is the line in the innermost scope, or zero if that is unknown.
	position
	// scope is the innermost scope, or nil if that is unknown.
	scope *scope
}

// sites is a list in order of addr.
type sites []site

func (all sites) within(s span) sites {
	from := func(addr uint64) int { return sort.Search(len(all), func(i int) bool { return all[i].addr >= addr }) }
	return all[from(s.low):from(s.high)]
}

// locate returns the sites of each program. A count goes to the last program that has a
// symbol for its address, because a program overwrites those loaded before it. Failing
// that, it goes to the first program that has a segment there. An extra list at the end
// holds the counts that belong to no program.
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
