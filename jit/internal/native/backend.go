// Package native manages generated code: it places compiled regions in executable
// memory, links them to each other, enters them and records where they exit. It
// knows no host. A [Backend] does all that depends on one.
//
// Generated code keeps some guest registers in host registers, and counts down a
// budget of instructions. Each place where it can return to Go has an [Exit], from
// which the hart's registers, PC and instruction count are made exact again.
package native

import (
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// Backend generates and runs the code of one hart, for one host architecture.
// Its offsets count from the start of the arena, which is the executable memory,
// unless they are said not to.
//
// The arena is written with plain stores and a change of protection. A host whose
// instruction cache does not follow those needs a flush in arena.write as well.
type Backend interface {
	region.Target

	// Start is called once, before the methods below, with the arena's address. It
	// returns the stubs that all regions share, which go at offset 0, and the table
	// in which indirect jumps look for code.
	Start(layout *state.Layout, arena uintptr, exits *ExitTable) (stubs []byte, jumps *JumpTable)

	// Generate compiles a region. Its exits must report ExitID(number, index).
	Generate(r *region.Region, number int) Object
	// Relocate returns the code of the latest Generate, for the given offset. The
	// caller may change it, and use it until the next Generate.
	Relocate(offset int) []byte
	// Patch returns the bytes that make the link at an Exit's LinkAt lead to target,
	// and the offset at which to write them. They are valid until the next call.
	Patch(link, target int) (offset int, code []byte)

	// Run loads the hart's registers as regs says, and runs from an offset until an
	// exit. It stores the registers and the floating-point flags back, and returns
	// the rest of the budget. For an Indirect exit, it also returns the target.
	//
	// With stale, whatever earlier runs have cached about mappings and return
	// addresses must be forgotten first.
	Run(offset int, regs *region.Assignment, budget int64, stale bool) (x *Exit, rest int64, target uint64)
}

// Object describes the code that a back end has generated for a region.
type Object struct {
	Size int
	Entries
	Exits []Exit
}

// Entries holds a region's entry points, as offsets in its own code. Each makes
// its checks, and falls into the next.
type Entries struct {
	// LookupEntry is for the jump table. It checks the guest's PC and mode.
	LookupEntry int
	// LinkEntry is for links from another page. It checks the mapping of the code.
	LinkEntry int
	// DirectEntry checks nothing.
	DirectEntry int
}

// JumpSlots is the length of a JumpTable.
const JumpSlots = 1 << 16

// JumpTable is a direct-mapped cache from a guest PC, halved, to the offset of a
// LookupEntry. An empty slot holds 0, so the stub for a miss must be at that offset.
type JumpTable [JumpSlots]uint32

func (t *JumpTable) slot(pc uint64) *uint32 { return &t[pc/2%JumpSlots] }
