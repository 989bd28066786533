package jit

import (
	"slices"
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/closure"
)

// A block is a translated basic block in the cache.
type block struct {
	closureBlock
	promotion
}

// closureBlock gives the embedded closure.Block another name, so that b.Block
// selects the code.Block within it.
type closureBlock = closure.Block

// blockOf returns the block that b is part of. Links and jump tables point only to
// that part. It lies at the start of the block, so no pointer back is needed.
func blockOf(b *closure.Block) *block {
	const _ = -unsafe.Offsetof(block{}.closureBlock) // This compiles only if the offset is 0.
	return (*block)(unsafe.Pointer(b))
}

// A key identifies a block by its address and everything that its translation assumes.
type key struct {
	pc         uint64
	fetchRange state.FetchRange
	mode       state.Mode
}

func (b *block) key() key { return key{b.PC, b.Mapping.Range, b.Mode} }

// without removes an element from a list whose order does not matter.
func without[T comparable](list []T, element T) []T {
	i, last := slices.Index(list, element), len(list)-1
	if i < 0 {
		return list
	}
	list[i] = list[last]
	clear(list[last:])
	return list[:last]
}
