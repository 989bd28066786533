package jit

const (
	initialLimit = 1 << 14 // in blocks
	// limitStep is how much the limit grows for each evicted block that is seen to be
	// translated again. The history forgets most of a large program's evictions before
	// then, so each one that it remembers stands for many.
	limitStep = 16

	historyBits = 16
)

// A sizeLimit says how many blocks the cache may hold at present. It grows towards
// the capacity only when evicted blocks are needed again. So code that runs once
// reuses a little memory, instead of touching a lot.
type sizeLimit struct {
	blocks, capacity int
	// history is a hash table of the low 32 bits of evicted PCs. A new entry replaces
	// any other in its slot. The table is made at the first eviction.
	history *[1 << historyBits]uint32
}

func newSizeLimit(capacity int) sizeLimit {
	return sizeLimit{blocks: min(initialLimit, capacity), capacity: capacity}
}

// historySlot is a Fibonacci hash.
func historySlot(pc uint64) uint64 {
	const inverseGoldenRatio = 0x9e3779b97f4a7c15 // times 2^64
	return pc * inverseGoldenRatio >> (64 - historyBits)
}

func (l *sizeLimit) noteEviction(pc uint64) {
	if l.blocks == l.capacity {
		return
	}
	if l.history == nil {
		l.history = new([1 << historyBits]uint32)
	}
	l.history[historySlot(pc)] = uint32(pc)
}

func (l *sizeLimit) noteTranslation(pc uint64) {
	if l.history != nil && l.history[historySlot(pc)] == uint32(pc) {
		l.blocks = min(l.blocks+limitStep, l.capacity)
	}
}
