// Package code describes a basic block of guest code to both tiers.
package code

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
)

// MaxInsts bounds the length of a block.
const MaxInsts = 64

// Ending says how control leaves a block.
type Ending uint8

// The endings.
const (
	Falls    Ending = iota // on to End, for the block was cut short
	General                // on to End, if the hart retires the last instruction
	Jumps                  // to Target
	Branches               // to Target or End
	Indirect               // to a register's value
)

// Block is a straight run of instructions within one page, or one instruction
// that straddles two.
type Block struct {
	PC, End, Target uint64
	Mode            state.Mode
	Ending          Ending
	EndsInAtomic    bool        // a legal one, which only closures leave to the hart
	Cell            *state.Cell // likewise, if it ends in a CSR access that may be simple
	// Mapping is where the code came from. Second is zero, or the mapping of a
	// straddling instruction's second half.
	Mapping, Second state.Mapping
	Insts           []isa.Inst

	// Followed counts how often closures went on to End and to Target.
	Followed [2]uint64
	// Tally is nil unless executions are being counted. Element i is how much
	// more often instruction i has run than the one before it.
	Tally []int64

	// What native code has learnt from its failed guards: the Care of each
	// instruction, if any needs more than the least, and whether a loop that starts
	// here must do without guards in front of it.
	Care       []Care
	NoHoisting bool
	// Crowded means that native code has enough copies of the block.
	Crowded bool
}

// Care is how much native code checks for a load or store.
type Care uint8

// The degrees of care. Each copes with more addresses than the one before.
const (
	Shared Care = iota // one guard for the accesses near a base register
	Alone              // its own: the address may wrap, or lie at the edge of a page
	Marked             // the TLB and each byte's marks: it may lie high up, or beside code
)

// CareOf returns the care that instruction i needs.
func (b *Block) CareOf(i int) Care {
	if b.Care == nil {
		return Shared
	}
	return b.Care[i]
}

// TakeCare makes instruction i need at least the given care.
func (b *Block) TakeCare(i int, care Care) {
	if b.Care == nil {
		b.Care = make([]Care, len(b.Insts))
	}
	b.Care[i] = max(b.Care[i], care)
}

// The indices of Block.Followed.
const (
	ToEnd = iota
	ToTarget
)

// Last returns the block's last instruction.
func (b *Block) Last() *isa.Inst { return &b.Insts[len(b.Insts)-1] }

// HasSecondMapping reports whether the block straddles two pages that may be remapped.
func (b *Block) HasSecondMapping() bool { return b.Second.Page != 0 && b.Mode&state.FlatFetch == 0 }

// Address returns the PC of instruction i.
func (b *Block) Address(i int) uint64 {
	pc := b.PC
	for j := range b.Insts[:i] {
		pc += b.Insts[j].Size()
	}
	return pc
}

// Successor returns End or Target.
func (b *Block) Successor(way int) uint64 {
	if way == ToTarget {
		return b.Target
	}
	return b.End
}

// Join counts an execution that enters the block at instruction i.
func (b *Block) Join(i int) {
	if b.Tally != nil {
		b.Tally[i]++
	}
}

// Leave counts an execution that leaves the block before instruction i.
func (b *Block) Leave(i int) {
	if b.Tally != nil {
		b.Tally[i]--
	}
}

// Canonical returns an address or other XLEN-bit value as a register holds it.
func Canonical(v uint64, xlen int) uint64 {
	if xlen == 32 {
		return uint64(int32(v))
	}
	return v
}

// Constant returns the value that a lui or auipc at pc gives its register.
func Constant(in *isa.Inst, pc uint64) uint64 {
	if in.Op == isa.Lui {
		pc = 0
	}
	return Canonical(pc+uint64(in.Imm), 8*int(in.Width))
}
