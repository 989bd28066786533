package jit

const (
	firstRoom = 1 << 14
	// roomStep is the growth for each evicted block that is seen to return. Most of a
	// large program's evictions are forgotten by then, so one stands for many.
	roomStep = 16

	goneBits = 16
)

// room is how much of its capacity the cache may use. It grows only when evicted
// blocks are needed again, so that code which runs once recycles a little memory
// instead of touching a lot.
type room struct {
	blocks, capacity int
	gone             *[1 << goneBits]uint32 // the low bits of evicted PCs, by hash
}

func newRoom(capacity int) room { return room{blocks: min(firstRoom, capacity), capacity: capacity} }

func goneSlot(pc uint64) uint64 { return pc * 0x9e3779b97f4a7c15 >> (64 - goneBits) }

func (r *room) evicted(pc uint64) {
	if r.blocks == r.capacity {
		return
	}
	if r.gone == nil {
		r.gone = new([1 << goneBits]uint32)
	}
	r.gone[goneSlot(pc)] = uint32(pc)
}

func (r *room) translated(pc uint64) {
	if r.gone != nil && r.gone[goneSlot(pc)] == uint32(pc) {
		r.blocks = min(r.blocks+roomStep, r.capacity)
	}
}
