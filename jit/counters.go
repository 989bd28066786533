package jit

import (
	"maps"
	"math/bits"

	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// counters counts executions by address. Its maps are nil until StartCounting.
type counters struct {
	// ofBlocks holds the code.Block.Counters of every block so far. They outlive an
	// evicted block, and blocks with the same addresses share them.
	ofBlocks map[blockAddresses][]int64
	// outsideBlocks counts, by PC, the instructions that ran as part of no block.
	outsideBlocks map[uint64]uint64
}

// blockAddresses determines the address of each instruction of a block.
type blockAddresses struct {
	pc uint64
	// Bit i of long is set if instruction i has four bytes, and clear if it has two.
	long  uint64
	insts int
}

// of returns the address of instruction i.
func (a blockAddresses) of(i int) uint64 {
	longBefore := bits.OnesCount64(a.long & (1<<i - 1))
	return a.pc + 2*uint64(i+longBefore)
}

// allocate returns the counters for a new block, or nil if nothing is being counted.
func (c *counters) allocate(b *code.Block) []int64 {
	if c.ofBlocks == nil {
		return nil
	}
	addresses := blockAddresses{pc: b.PC, insts: len(b.Insts)}
	for i := range b.Insts {
		addresses.long |= b.Insts[i].Size() / 4 << i
	}
	if c.ofBlocks[addresses] == nil {
		c.ofBlocks[addresses] = make([]int64, addresses.insts+1)
	}
	return c.ofBlocks[addresses]
}

// Count counts an instruction that the host has performed at pc.
func (e *Engine) Count(pc uint64) {
	e.cpu.Executed++
	if e.counters.outsideBlocks != nil {
		e.counters.outsideBlocks[pc]++
	}
}

// StartCounting makes both tiers count, from now on, how often each address is executed.
func (e *Engine) StartCounting() {
	if e.counters.ofBlocks == nil {
		e.counters = counters{ofBlocks: map[blockAddresses][]int64{}, outsideBlocks: map[uint64]uint64{}}
		e.Flush()
	}
}

// Counts returns how often each virtual address has been executed since StartCounting.
func (e *Engine) Counts() map[uint64]uint64 {
	counts := map[uint64]uint64{}
	maps.Copy(counts, e.counters.outsideBlocks)
	for addresses, differences := range e.counters.ofBlocks {
		var runs int64
		for i, difference := range differences[:addresses.insts] {
			runs += difference
			if runs != 0 {
				counts[addresses.of(i)] += uint64(runs)
			}
		}
	}
	return counts
}
