package jit

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// cycle runs through blocks in order, passes times, and returns the misses of the last pass.
func cycle(r *room, blocks, passes int) (misses int) {
	var order []uint64
	cached := map[uint64]bool{}
	for range passes {
		misses = 0
		for i := range uint64(blocks) {
			if pc := 0x10000 + 22*i; !cached[pc] {
				misses++
				r.translated(pc)
				for ; len(order) >= r.blocks; order = order[1:] {
					r.evicted(order[0])
					delete(cached, order[0])
				}
				order, cached[pc] = append(order, pc), true
			}
		}
	}
	return misses
}

func TestRoomStaysSmallForCodeThatRunsOnce(t *testing.T) {
	r := newRoom(defaultCacheBlocks)
	cycle(&r, 2*defaultCacheBlocks, 1)
	assert.Equal(t, firstRoom, r.blocks)
}

func TestRoomSoonHoldsCodeThatReturns(t *testing.T) {
	for _, blocks := range []int{firstRoom + 1, 3 * firstRoom, defaultCacheBlocks - 1} {
		r := newRoom(defaultCacheBlocks)
		assert.Zero(t, cycle(&r, blocks, 4), "%d blocks", blocks)
	}
}

func TestRoomKeepsToItsCapacity(t *testing.T) {
	for _, capacity := range []int{1, firstRoom + 5} {
		r := newRoom(capacity)
		cycle(&r, 2*capacity, 3)
		assert.Equal(t, capacity, r.blocks)
	}
}
