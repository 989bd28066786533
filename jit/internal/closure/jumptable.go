package jit

import "unsafe"

// jumpTable stands in front of the cache, direct-mapped by PC.
type jumpTable struct{ slots []*block } // a power of two of them

const firstJumpSlots, slotsPerBlock = 1 << 12, 4

// slot has no bounds check, which would give closures a stack frame.
func (t *jumpTable) slot(pc uint64) **block {
	index := uintptr(pc/2) & uintptr(len(t.slots)-1)
	return (**block)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(t.slots)), index*unsafe.Sizeof(t.slots[0])))
}

// fit keeps collisions rare among so many blocks.
func (t *jumpTable) fit(blocks int) {
	if len(t.slots) > blocks*slotsPerBlock {
		return
	}
	old := t.slots
	t.slots = make([]*block, max(4*len(old), firstJumpSlots))
	for _, b := range old {
		if b != nil {
			*t.slot(b.PC) = b
		}
	}
}
