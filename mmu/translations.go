package mmu

import (
	"iter"

	"github.com/rvsim-project/rvsim/internal/state"
)

// maxWalks is how many translations a TLB takes before it is emptied. It bounds
// the memory that a guest can fill with them.
const maxWalks = 1 << 16

// translations is a TLB as the guest can see it, by editing a page table without
// a fence. It keeps each translation from its first use until a fence.
//
// The direct-mapped tables that translated code reads are only copies. Native
// code looks into them less often than closures do, so the two tiers replace
// different entries, and a replaced entry must not be forgotten.
type translations struct {
	slots    []slot          // one for each entry of the direct-mapped table
	used     []uint16        // the slots that a flush must visit
	replaced map[uint64]leaf // by page; a slot that holds the same page is newer
	walks    int             // since the last flush
}

type slot struct {
	page   uint64 // as state.PageOf gives it, or 0
	leaf   leaf
	listed bool // in used
}

// index relies on the number of slots being a power of two.
func (t *translations) index(va uint64) uint64 {
	return va >> state.PageShift & uint64(len(t.slots)-1)
}

func (t *translations) find(va uint64) (l leaf, ok bool) {
	if e := &t.slots[t.index(va)]; e.page == state.PageOf(va) {
		return e.leaf, true
	}
	l, ok = t.replaced[state.PageOf(va)]
	return l, ok
}

// put gives a translation its slot. With keep, the one that was there stays in the TLB.
func (t *translations) put(va uint64, l leaf, keep bool) {
	i := t.index(va)
	e := &t.slots[i]
	if !e.listed {
		t.used = append(t.used, uint16(i))
	}
	if keep && e.page != 0 && e.page != state.PageOf(va) {
		if t.replaced == nil {
			t.replaced = map[uint64]leaf{}
		}
		t.replaced[e.page] = e.leaf
	}
	*e = slot{page: state.PageOf(va), leaf: l, listed: true}
}

func (t *translations) remove(va uint64) {
	delete(t.replaced, state.PageOf(va))
	if e := &t.slots[t.index(va)]; e.page == state.PageOf(va) {
		e.page = 0
	}
}

func (t *translations) clear() {
	for _, i := range t.used {
		t.slots[i] = slot{}
	}
	// A guest that has filled the TLB will do so again, so the map keeps its size.
	// Any other would pay for that size at every fence.
	if t.walks == maxWalks {
		clear(t.replaced)
	} else {
		t.replaced = nil
	}
	t.used, t.walks = t.used[:0], 0
}

// all yields each page with its translation, and may yield one twice.
func (t *translations) all() iter.Seq2[uint64, leaf] {
	return func(yield func(uint64, leaf) bool) {
		for _, i := range t.used {
			if e := t.slots[i]; e.page != 0 && !yield(e.page, e.leaf) {
				return
			}
		}
		for page := range t.replaced {
			if newest, _ := t.find(page); !yield(page, newest) {
				return
			}
		}
	}
}
