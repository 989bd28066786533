package jit

import (
	"math"
	"slices"

	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// A block is one cached translation.
type block struct {
	first step
	count int64 // of instructions
	// heat is how many more times closures may enter the block on their own. At
	// zero they return to the engine, which promotes or refreshes it.
	heat  int64
	links [2]link // links[0] is followed when a branch's comparison holds

	code.Block
	resumes  []step // chains that start after a slow load or store, by index
	incoming []*link

	flatMisses   uint8 // that are left; 0 if the closures use the TLB
	hooked, dead bool
	promotion
}

// A key names a translation: its address and everything that it assumes.
type key struct {
	pc     uint64
	window state.FetchRange
	mode   state.Mode
}

func (b *block) key() key { return key{b.PC, b.Mapping.Range, b.Mode} }

// A link leads straight to the next block, past the cache.
type link struct {
	target   *block
	followed *uint64
	block    *block
	stop     stop
	way      int8 // code.ToEnd or code.ToTarget
}

// nowhere is the target of a link that is not made. No budget covers it.
var nowhere = &block{count: math.MaxInt64 / 2}

// connect makes the link, if nothing can come between its ends. Under paging
// another page may be remapped at any time.
func (l *link) connect(to *block) {
	from := l.block
	sameCode := from.Mode&state.FlatFetch != 0 || from.Mapping == to.Mapping
	if sameCode && from.Mode == to.Mode && from.Mode&state.Single == 0 && !from.dead && !to.dead {
		l.target = to
		to.incoming = append(to.incoming, l)
	}
}

// unlink cuts the links into and out of the block.
func (b *block) unlink() {
	for _, l := range b.incoming {
		l.target = nowhere
	}
	b.incoming = nil
	for i := range b.links {
		if l := &b.links[i]; l.target != nowhere {
			l.target.incoming = without(l.target.incoming, l)
			l.target = nowhere
		}
	}
}

// without removes one element from an unordered list.
func without[T comparable](list []T, element T) []T {
	i, last := slices.Index(list, element), len(list)-1
	if i < 0 {
		return list
	}
	list[i] = list[last]
	clear(list[last:])
	return list[:last]
}

// runsAt reports whether b is the translation for pc in the given mode.
func (b *block) runsAt(c *state.CPU, pc uint64, mode state.Mode) bool {
	return b != nil && b.PC == pc && b.Mode == mode && c.Fetch[state.FetchSlot(pc)] == b.Mapping
}
