package jit

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// cycle models a cache that evicts its oldest block. It runs so many blocks in
// order, passes times, and returns the misses of the last pass.
func cycle(limit *sizeLimit, blocks, passes int) (misses int) {
	var order []uint64
	cached := map[uint64]bool{}
	for range passes {
		misses = 0
		for i := range uint64(blocks) {
			if pc := 0x10000 + 22*i; !cached[pc] {
				misses++
				limit.noteTranslation(pc)
				for ; len(order) >= limit.blocks; order = order[1:] {
					limit.noteEviction(order[0])
					delete(cached, order[0])
				}
				order, cached[pc] = append(order, pc), true
			}
		}
	}
	return misses
}

func TestTheLimitStaysSmallForCodeThatRunsOnce(t *testing.T) {
	limit := newSizeLimit(defaultCacheBlocks)
	cycle(&limit, 2*defaultCacheBlocks, 1)
	assert.Equal(t, initialLimit, limit.blocks)
}

func TestTheLimitSoonHoldsCodeThatReturns(t *testing.T) {
	for _, blocks := range []int{initialLimit + 1, 3 * initialLimit, defaultCacheBlocks - 1} {
		limit := newSizeLimit(defaultCacheBlocks)
		assert.Zero(t, cycle(&limit, blocks, 4), "%d blocks", blocks)
	}
}

func TestTheLimitKeepsToItsCapacity(t *testing.T) {
	for _, capacity := range []int{1, initialLimit + 5} {
		limit := newSizeLimit(capacity)
		cycle(&limit, 2*capacity, 3)
		assert.Equal(t, capacity, limit.blocks)
	}
}
