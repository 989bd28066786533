// Package closure is the tier that runs a basic block as a chain of Go closures.
// It needs no generated machine code, so it works on every host.
//
// Each instruction has a template, which is the Go source of what it does. The
// program in genforms turns each template, and each frequent sequence of
// templates, into a form: a function that binds operands and returns a closure,
// called a [Step]. [Tier.Build] covers a block with the fewest forms.
//
// [Run] calls one step after another. The last step of a block goes straight on to
// the next block, through a [Link] or, after an indirect jump, the [JumpTable].
// Whatever a step cannot do, it leaves to the caller of Run by returning an [Exit].
// The caller also decides which blocks exist, and when they are linked.
package closure

import (
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

//go:generate go run ./genforms

// Tier builds the closures of one hart. They point to it, so it must not be copied
// once it has built a block.
type Tier struct {
	// Jumps is where an indirect jump looks for its target. The caller fills it.
	Jumps JumpTable

	// state is for the meanings of floating-point instructions.
	state  ext.State
	xlen   int
	pcMask uint64
	// scratch holds the operands of the block being built, and those of the jump
	// that is added to a block which falls through.
	scratch [code.MaxInsts + 1]operands
}

// NewTier returns a tier with an empty jump table.
func NewTier(s ext.State) Tier {
	return Tier{Jumps: NewJumpTable(), state: s, xlen: s.Params.XLEN, pcMask: s.XLENMask()}
}

// A Step is a closure that performs one or more instructions. It returns the next
// step, or else nil and an Exit.
//
// The budget is how many instructions may still run after block b. A whole block
// is charged on entry. The CPU, the block and the budget pass from step to step as
// arguments and results, which keeps them in host registers.
//
// Most steps call nothing, and so need no stack frame. The exceptions are those
// for floating-point arithmetic and for isa.GenericInt.
type Step func(c *state.CPU, b *Block, budget int64) (*state.CPU, *Block, int64, Step, Exit)

// An Exit says why and where the closures of a block have returned to the caller
// of Run. It is the index of an instruction, or the complement of the index of a
// link, or jumped.
type Exit int16

// jumped is the exit of an indirect jump that has set the PC, but has not entered
// its target. The caller has only to find the block at the PC.
const jumped Exit = ^numLinks

// AtInstruction reports whether the closures have left an instruction to the
// hart. The exit's value is then its index in the block. The PC has not been set.
func (x Exit) AtInstruction() bool { return x >= 0 }

// AtLink reports whether the block has run to its end, but has not entered its
// successor. [Block.Link] then returns the link. The PC has not been set.
func (x Exit) AtLink() bool { return x < 0 && x != jumped }

// Run calls steps, starting with next in block b, until one returns an exit. It
// returns the block that the exit belongs to, and what is left of the budget.
//
// If it were inlined, its loop would spill the caller's variables.
//
//go:noinline
func Run(c *state.CPU, b *Block, budget int64, next Step) (*Block, int64, Exit) {
	for {
		var exit Exit
		c, b, budget, next, exit = next(c, b, budget)
		if next == nil {
			return b, budget, exit
		}
	}
}
