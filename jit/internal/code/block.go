// Package code describes a basic block of guest code to both tiers.
package code

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// MaxInsts bounds the length of a block.
const MaxInsts = 64

// Ending says how control leaves a block.
type Ending uint8

// The endings.
const (
	// Falls means that the block was cut short, and control goes on at End.
	Falls Ending = iota
	// Interpreted means that the hart performs the last instruction. Control goes on
	// at End, unless that instruction traps or sets the PC.
	Interpreted
	// Jumps means that control goes to Target.
	Jumps
	// Branches means that control goes to Target or to End.
	Branches
	// Indirect means that control goes to an address in a register.
	Indirect
)

// Block is a straight run of instructions within one page, or one instruction
// that straddles two.
type Block struct {
	// PC is the address of the first instruction, and End the address after the last.
	// Target is where a block that Jumps or Branches leads.
	PC, End, Target uint64
	// Mode is what the translations of the block assume about the hart.
	Mode   state.Mode
	Ending Ending
	// EndsInAtomic means that the last instruction is a legal atomic one. The ending
	// is Interpreted, but native code can perform that instruction itself.
	EndsInAtomic bool
	// Cell is set if the last instruction is a legal access to a CSR so simple that
	// native code may perform it. The ending is Interpreted then too.
	Cell *state.Cell
	// Mapping is where the code came from. If the block is one instruction that straddles
	// two pages or PMP regions, Second maps its second half. Otherwise Second is zero.
	Mapping, Second state.Mapping
	Insts           []isa.Inst

	// Followed counts how often closures went on to End and to Target.
	Followed [2]uint64
	// Counters is nil unless executions are being counted. Element i is how much
	// more often instruction i has run than instruction i-1. So a run of the whole
	// block only has to increment element 0.
	Counters []int64

	// GuardLevels has the level of each instruction. It is nil until a failed guard
	// has raised one above SharedGuard.
	GuardLevels []GuardLevel
	// NoHoisting means that guards in front of a loop that starts here have failed
	// often, so they must stay inside it.
	NoHoisting bool
	// EnoughCopies means that so many regions hold the block that a large one
	// should not copy it again.
	EnoughCopies bool
}

// GuardLevel is how precisely native code checks the address of a load or store.
type GuardLevel uint8

// The guard levels. Each is slower than the one before, and passes more addresses.
const (
	// SharedGuard lets one guard cover all the accesses near a base register.
	SharedGuard GuardLevel = iota
	// OwnGuard checks the access alone. Its address may wrap, or lie at the edge of a page.
	OwnGuard
	// ByteGuard goes through the TLB and tests the mark of each byte that is stored.
	// The address may lie above the flat window, or beside code.
	ByteGuard
)

// GuardLevelOf returns the guard level of instruction i.
func (b *Block) GuardLevelOf(i int) GuardLevel {
	if b.GuardLevels == nil {
		return SharedGuard
	}
	return b.GuardLevels[i]
}

// RaiseGuardLevel gives instruction i at least the given guard level.
func (b *Block) RaiseGuardLevel(i int, level GuardLevel) {
	if b.GuardLevels == nil {
		b.GuardLevels = make([]GuardLevel, len(b.Insts))
	}
	b.GuardLevels[i] = max(b.GuardLevels[i], level)
}

// These are the two edges that can leave a block, and the indices of Block.Followed.
const (
	ToEnd = iota
	ToTarget
)

// Last returns the block's last instruction.
func (b *Block) Last() *isa.Inst { return &b.Insts[len(b.Insts)-1] }

// HasSecondMapping reports whether the block has a Second mapping that can change, and
// must therefore be checked on each entry. With state.FlatFetch, no mapping can.
func (b *Block) HasSecondMapping() bool { return b.Second.Page != 0 && b.Mode&state.FlatFetch == 0 }

// Address returns the PC of instruction i.
func (b *Block) Address(i int) uint64 {
	pc := b.PC
	for j := range b.Insts[:i] {
		pc += b.Insts[j].Size()
	}
	return pc
}

// Successor returns the address that an edge leads to.
func (b *Block) Successor(edge int) uint64 {
	if edge == ToTarget {
		return b.Target
	}
	return b.End
}

// CountEntry counts an execution that enters the block at instruction i.
func (b *Block) CountEntry(i int) {
	if b.Counters != nil {
		b.Counters[i]++
	}
}

// CountExit counts an execution that leaves the block before instruction i.
func (b *Block) CountExit(i int) {
	if b.Counters != nil {
		b.Counters[i]--
	}
}

// IsMisaligned reports whether a jump to target traps in the given mode.
func IsMisaligned(target uint64, mode state.Mode) bool {
	return target%4 != 0 && !param.Extensions(mode).Has(param.C)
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
