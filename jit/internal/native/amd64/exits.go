package amd64

// This file records a region's exits. The code of an exit is a stub that pushes
// its ID and jumps to the shared exit stub.

import (
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
)

// A pendingExit is an exit whose offsets are still labels.
type pendingExit struct {
	native.Exit
	stub, retry, resume x86.Label
	stubEmitted         bool
}

// addExit records an exit with the present assignment of registers. The result is
// valid until the next call.
func (c *compiler) addExit(x native.Exit) *pendingExit {
	x.Regs = c.regs
	c.exits = append(c.exits, pendingExit{Exit: x, stub: c.NewLabel()})
	return &c.exits[len(c.exits)-1]
}

// exitBefore records an exit at which the present instruction has had no effect yet.
func (c *compiler) exitBefore(reason native.Reason) *pendingExit {
	n := c.node
	return c.addExit(native.Exit{
		Reason: reason, Block: n.Block, Index: uint8(c.index), GuardLevel: n.Block.GuardLevelOf(c.index),
		PC: c.pc, Uncharged: int16(n.UnchargedAt(c.index)), Unextended: n.Insts[c.index].Unextended,
	})
}

// slowPath returns a label at which the hart performs the present instruction
// instead, after which the code resumes at the next one. A selector must jump there
// before it changes a guest register or memory, and must not call this from later.
func (c *compiler) slowPath() x86.Label {
	if c.slowStub == 0 {
		x := c.exitBefore(native.SlowPath)
		x.resume = c.NewLabel()
		c.slowStub, c.slowResume = x.stub, x.resume
	}
	return c.slowStub
}

// endSlowPath makes the present instruction's slow path, if it has one, resume here.
func (c *compiler) endSlowPath() {
	if c.slowStub != 0 {
		c.Bind(c.slowResume)
		c.slowStub, c.slowResume = 0, 0
	}
}

// retryHere lets the newest exit come back to this point once the TLB has been refilled.
func (c *compiler) retryHere() { c.exits[len(c.exits)-1].retry = c.Here() }

// poll subtracts from the budget, and takes a BudgetSpent exit if that leaves it negative.
func (c *compiler) poll(charge int, x native.Exit) {
	x.Reason = native.BudgetSpent
	p := c.addExit(x)
	c.OpImm(x86.SUB, 8, x86.R(budgetReg), int32(charge))
	c.Jcc(x86.Less, p.stub)
	p.resume = c.Here()
}

func (c *compiler) emitStub(index int) {
	x := &c.exits[index]
	x.stubEmitted = true
	c.Bind(x.stub)
	c.PushImm(native.ExitID(c.number, index))
	c.Jmp(c.exitStub)
}

// finishExits emits the remaining stubs, and returns the exits with their offsets.
func (c *compiler) finishExits() []native.Exit {
	offset := func(l x86.Label) int32 {
		if l == 0 {
			return 0
		}
		return int32(c.Offset(l))
	}
	exits := make([]native.Exit, len(c.exits))
	for i := range c.exits {
		x := &c.exits[i]
		if !x.stubEmitted {
			c.emitStub(i)
		}
		x.StubAt, x.RetryAt, x.ResumeAt = offset(x.stub), offset(x.retry), offset(x.resume)
		exits[i] = x.Exit
	}
	return exits
}
