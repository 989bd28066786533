package native

import (
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// Reason says why generated code has returned to Go.
type Reason uint8

// The reasons. The hart's state is exact after each.
const (
	// LookupMissed means that an indirect jump found no code for its target.
	LookupMissed Reason = iota
	// Unlinked means that a direct jump or call out of the region has no link yet,
	// or that too little budget is left to follow the link.
	Unlinked
	// SideExitHot means that a way out of Block, which was cold when the region was
	// planned, has now been taken often.
	SideExitHot
	// BudgetSpent means that a poll found too little budget. Resume goes on.
	BudgetSpent
	// FetchMissed means that the fetch TLB does not hold Block's mapping. Resume goes
	// on, once it does.
	FetchMissed
	// LoopGuardFailed means that a guard failed in front of the loop that starts at Block.
	LoopGuardFailed
	// GuardFailed means that a guard of instruction Index failed. Later instructions
	// rely on that guard, so Resume cannot go on after it. Retry can: see UsesTLB.
	GuardFailed
	// SlowPath means that the hart must perform instruction Index, unless Retry will do.
	// The instruction has no host code, or has met a case that its host code leaves out.
	// Resume goes on after it.
	SlowPath
)

// Exit is one place where generated code returns to Go. The back end fills it in,
// apart from Code, Since and Taken.
type Exit struct {
	Code *Code
	// Block is the block that the Reason speaks of, or that an Unlinked exit leaves. It is
	// nil for LookupMissed and BudgetSpent.
	Block *code.Block
	// PC is where the guest stands, unless the exit is Indirect.
	PC uint64
	// Regs says which guest registers are in host registers here.
	Regs *region.Assignment
	// Unextended holds the registers whose low words have yet to be sign-extended.
	Unextended region.Set
	// link is the code that the exit has been linked to, or nil.
	link *Code

	// The caller of Enter uses these two to notice a frequent exit. Taken is how often the
	// exit has been taken lately, and Since the instruction count at which counting began.
	Since uint64
	Taken uint8

	Reason Reason
	// Index is the position in Block of the instruction at PC, for GuardFailed and
	// SlowPath. GuardLevel is the level with which that instruction was compiled.
	Index      uint8
	GuardLevel code.GuardLevel
	// Indirect means that the guest stands at the target of an indirect jump.
	Indirect bool
	// Uncharged is how many instructions have run that have not been subtracted from the budget.
	Uncharged int16

	// These are offsets in the region's code, or 0. StubAt is the code that returns
	// to Go, and RetryAt and ResumeAt are where Retry and Resume go on. LinkAt
	// identifies the jump or call of an Unlinked exit to Backend.Patch.
	StubAt, RetryAt, ResumeAt, LinkAt int32
}

// UsesTLB reports whether the exit may be a mere miss in the data TLB. If so, Retry
// goes on after a refill.
func (x *Exit) UsesTLB() bool { return x.RetryAt != 0 }

const (
	// MissID is the ID of the one LookupMissed exit, which belongs to no region.
	MissID = 0

	indexBits = 13
	// maxCodes keeps every ID a positive 32-bit number.
	maxCodes = 1 << (31 - indexBits)
)

// ExitID returns the number by which generated code says which exit it has taken.
func ExitID(codeNumber, index int) int32 { return int32(codeNumber<<indexBits | index) }

// ExitTable finds exits by their IDs.
type ExitTable struct {
	// codes is indexed by Code.number. Number 0 is unused, for the sake of MissID.
	codes       []*Code
	freeNumbers []int
	miss        Exit
}

// Find returns the exit with an ID.
func (t *ExitTable) Find(id uint64) *Exit {
	if id == MissID {
		return &t.miss
	}
	return &t.codes[id>>indexBits].exits[id%(1<<indexBits)]
}

// nextNumber returns the number that the next code to be added must have.
func (t *ExitTable) nextNumber() (int, error) {
	if len(t.freeNumbers) == 0 {
		if len(t.codes) == maxCodes {
			return 0, ErrFull
		}
		t.freeNumbers = append(t.freeNumbers, len(t.codes))
		t.codes = append(t.codes, nil)
	}
	return t.freeNumbers[len(t.freeNumbers)-1], nil
}

func (t *ExitTable) add(c *Code) {
	t.codes[c.number] = c
	t.freeNumbers = t.freeNumbers[:len(t.freeNumbers)-1]
}

func (t *ExitTable) remove(c *Code) {
	t.codes[c.number] = nil
	t.freeNumbers = append(t.freeNumbers, c.number)
}
