package native

import (
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// Reason says why generated code has returned to Go.
type Reason uint8

// The reasons. The hart's state is whole after each.
const (
	LookupMissed    Reason = iota // an indirect jump found no code
	Unlinked                      // a direct way out has no link, or no budget
	SideExitHot                   // a cold way out of Block has become hot
	BudgetSpent                   // the budget is used up; Resume goes on
	FetchMissed                   // the fetch TLB does not map Block; Resume goes on
	LoopGuardFailed               // a guard in front of the loop at Block failed
	GuardFailed                   // a guard of instruction Index failed that later ones rely on
	SlowPath                      // instruction Index is for the hart; Resume goes on after it
)

// Exit is one place where generated code returns.
type Exit struct {
	Code       *Code
	Block      *code.Block
	pc         uint64
	regs       *region.Assignment
	link       *Code
	unextended region.Set

	// Failures and Since are for the caller, to notice an exit that is taken often.
	Since    uint64
	Failures uint8

	Reason     Reason
	Index      uint8
	GuardLevel code.GuardLevel // that the instruction was compiled with
	indirect   bool            // the PC is in value
	arrears    int16

	// Offsets in the code. A link is the long jump or call that ends at linkEnd.
	stub, retry, resume, linkEnd int32
}

// UsesTLB reports whether filling the TLB can cure the exit. Then Retry goes on.
func (x *Exit) UsesTLB() bool { return x.retry != 0 }

// An ID is a Code's number, from 1, above the index of its exit.
const missID, exitBits = 0, 13

func exitID(code, index int) int32 { return int32(code<<exitBits | index) }
