package mmu

import (
	"iter"

	"github.com/rvsim-project/rvsim/internal/state"
)

// maxWalks is how many translations a TLB takes before it is emptied. It bounds the host
// memory that a guest can fill with translations.
const maxWalks = 1 << 16

// translations is a TLB as the guest can observe it, by editing a page table without a
// fence. It keeps each translation from its first use until a fence.
//
// The direct-mapped tables that translated code reads are only copies. Native code
// consults them less often than closures do, so the two tiers replace different entries. A
// replaced translation is therefore kept, or the guest could tell the tiers apart.
type translations struct {
	// slots has one element for each entry of the direct-mapped table.
	slots []slot
	// used lists the slots that a flush must visit.
	used []uint16
	// replaced holds the translations that have lost their slots, by page. If a slot holds
	// the same page, the slot's translation is the newer one.
	replaced map[uint64]leaf
	// walks counts the walks since the last flush.
	walks int
}

type slot struct {
	// page is in the form that state.PageOf returns, or 0 in an empty slot.
	page uint64
	leaf leaf
	// listed means that the slot is in the used list.
	listed bool
}

// index returns the slot for va. The number of slots must be a power of two.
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

// put stores a translation in its slot. With keep, the translation that it replaces stays in the TLB.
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
	// A guest that has filled the TLB will do so again, so the map keeps its capacity. For
	// any other guest the map is dropped, because clearing a large map would slow every
	// fence.
	if t.walks == maxWalks {
		clear(t.replaced)
	} else {
		t.replaced = nil
	}
	t.used, t.walks = t.used[:0], 0
}

// all yields each page with its translation. It may yield a page twice.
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
