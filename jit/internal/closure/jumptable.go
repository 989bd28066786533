package closure

import "unsafe"

// A JumpTable is a direct-mapped cache of blocks, indexed by PC. The zero value
// has no slots, and must not be used.
type JumpTable struct {
	// The number of slots is a power of two.
	slots []*Block
}

const (
	initialSlots  = 1 << 12
	slotsPerBlock = 4
	growthFactor  = 4
)

// NewJumpTable returns an empty table.
func NewJumpTable() JumpTable { return JumpTable{make([]*Block, initialSlots)} }

// slot avoids a bounds check, whose call to panic would give a step a stack frame.
func (t *JumpTable) slot(pc uint64) **Block {
	index := uintptr(pc/2) & uintptr(len(t.slots)-1)
	return (**Block)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(t.slots)), index*unsafe.Sizeof(t.slots[0])))
}

// Candidate returns the block in the slot for pc, or nil. It may belong to another
// address or mode, so test it with [Block.RunsAt].
func (t *JumpTable) Candidate(pc uint64) *Block { return *t.slot(pc) }

// Put stores b in its slot, in place of any other block.
func (t *JumpTable) Put(b *Block) { *t.slot(b.PC) = b }

// Remove empties b's slot, if b is still in it.
func (t *JumpTable) Remove(b *Block) {
	if slot := t.slot(b.PC); *slot == b {
		*slot = nil
	}
}

// Grow enlarges the table if collisions would be common among so many blocks.
func (t *JumpTable) Grow(blocks int) {
	if len(t.slots) > blocks*slotsPerBlock {
		return
	}
	old := t.slots
	t.slots = make([]*Block, growthFactor*len(old))
	for _, b := range old {
		if b != nil {
			t.Put(b)
		}
	}
}
