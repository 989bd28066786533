package jit

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// tallies counts executions by address. A tally outlives the blocks that add to it.
type tallies struct {
	byShape map[shape][]int64 // nil while nothing is counted
	loose   map[uint64]uint64 // instructions that belong to no block
}

// A shape is the addresses of a block's instructions.
type shape struct {
	pc    uint64
	long  uint64 // bit i is set if instruction i has four bytes
	insts int
}

func (t *tallies) of(b *code.Block) []int64 {
	if t.byShape == nil {
		return nil
	}
	s := shape{pc: b.PC, insts: len(b.Insts)}
	for i := range b.Insts {
		s.long |= b.Insts[i].Size() / 4 << i
	}
	if t.byShape[s] == nil {
		t.byShape[s] = make([]int64, s.insts+1)
	}
	return t.byShape[s]
}

func (t *tallies) countLoose(pc uint64) {
	if t.loose != nil {
		t.loose[pc]++
	}
}

// StartCounting makes both tiers count, from now on, how often each address is executed.
func (e *Engine) StartCounting() {
	if e.tallies.byShape == nil {
		e.tallies = tallies{byShape: map[shape][]int64{}, loose: map[uint64]uint64{}}
		e.Flush()
	}
}

// Counts returns those counts, by virtual address.
func (e *Engine) Counts() map[uint64]uint64 {
	counts := map[uint64]uint64{}
	for pc, n := range e.tallies.loose {
		counts[pc] = n
	}
	for s, tally := range e.tallies.byShape {
		var runs int64
		for i, change := range tally[:s.insts] {
			if runs += change; runs != 0 {
				counts[s.pc+2*uint64(i+bits.OnesCount64(s.long&(1<<i-1)))] += uint64(runs)
			}
		}
	}
	return counts
}
