package amd64

// This file emits the ways into, through and out of a region.
//
// A guest call is a host call, so that the host predicts its return. The code that
// is returned to compares the guest's return address with the one that it expects,
// and looks the address up if they differ.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// emitEntries emits the checks in front of a region that starts at the given block.
func (c *compiler) emitEntries(first *code.Block) (entries native.Entries) {
	c.position = position{regs: convention}
	entries.LookupEntry = c.Len()
	start := c.Here()
	c.compareWith(c.xsize, x86.R(rax), first.PC)
	c.Jcc(x86.NotEqual, c.missStub)
	c.OpImm(x86.CMP, 4, atMode, int32(c.mode))
	c.Jcc(x86.NotEqual, c.missStub)

	entries.LinkEntry = c.Len()
	if c.mode&state.FlatFetch == 0 {
		c.guardMapping(first.Mapping, c.later(func() {
			// Another address space may have its own code at this address. Try the
			// jump table, unless that leads back here.
			c.MovImm(rax, first.PC)
			findCode(&c.Assembler)
			c.LeaLabel(rax, start)
			c.Op(x86.CMP, 8, rdx, x86.R(rax))
			c.MovImm(rax, first.PC)
			c.Jcc(x86.Equal, c.missStub)
			c.JmpTo(x86.R(rdx))
		}))
	}
	entries.DirectEntry = c.Len()
	return entries
}

// emitEnding emits the control flow at the end of the present node.
func (c *compiler) emitEnding(next *region.Node) {
	n := c.node
	in := &n.Insts[c.index]
	switch n.Flow {
	case region.Continues:
		c.emitEdge(n.Out[0], next)
	case region.Branches:
		c.branch(in, next)
	case region.Calls:
		c.call(in)
		c.compareWith(c.xsize, x86.R(rax), n.Block.End)
		c.Jcc(x86.NotEqual, c.lookupStub)
		c.emitEdge(n.Out[0], next)
	case region.Returns:
		c.computeTarget(in)
		c.prepareIndirectExit(0)
		c.Ret()
	case region.ReturnsInline:
		c.compareWith(c.xsize, c.at(in.Rs1), n.Out[0].PC)
		c.Jcc(x86.NotEqual, c.later(func() { c.jumpIndirect(in, n.Depth-1) }))
		c.emitEdge(n.Out[0], next)
	case region.JumpsIndirect:
		c.jumpIndirect(in, n.Depth)
	case region.Stops:
		// This runs only if the hart has gone on to the next instruction after all.
		c.MovImm(rax, n.Block.End)
		c.prepareIndirectExit(n.Depth)
		c.Jmp(c.lookupStub)
	}
}

// branchConditions holds the condition under which each branch is taken.
var branchConditions = [isa.NumOps]x86.Cond{
	isa.Beq: x86.Equal, isa.Bne: x86.NotEqual,
	isa.Blt: x86.Less, isa.Bge: x86.GreaterOrEqual,
	isa.Bltu: x86.Below, isa.Bgeu: x86.AboveOrEqual,
}

// isPlainJump reports whether an edge needs no code but a jump to a node.
func isPlainJump(e *region.Edge) bool {
	return e.To != nil && e.Transfer.Load|e.Transfer.Store == 0 && e.Charge == 0 && !e.ChecksPage && len(e.Guards) == 0
}

// branch emits a conditional jump for one edge of a branch, and the other edge in line.
func (c *compiler) branch(in *region.Inst, next *region.Node) {
	jump, inLine := c.node.Out[code.ToTarget], c.node.Out[code.ToEnd]
	cond := c.compare(in, branchConditions[in.Op])
	fallsThrough := func(e *region.Edge) bool { return e.To == next && next != nil }
	var swap bool
	switch {
	case fallsThrough(jump) != fallsThrough(inLine):
		swap = fallsThrough(jump)
	case isPlainJump(jump) != isPlainJump(inLine):
		swap = isPlainJump(inLine)
	case isPlainJump(jump):
		// The conditional jump reaches its node with one jump, so it takes the likelier edge.
		swap = inLine.Likelier(jump)
	default:
		// Both edges have code, and that of the likelier one stays in line.
		swap = !inLine.Likelier(jump)
	}
	if swap {
		jump, inLine, cond = inLine, jump, cond.Not()
	}
	if isPlainJump(jump) {
		c.Jcc(cond, c.labels[jump.To.Index])
	} else {
		c.Jcc(cond, c.later(func() { c.emitEdge(jump, nil) }))
	}
	c.emitEdge(inLine, next)
}

// emitEdge emits an edge. It needs no jump if it leads to next.
func (c *compiler) emitEdge(e *region.Edge, next *region.Node) {
	for r := range e.Extend.All() {
		dst := c.regOr(r, rax)
		c.Movsx(8, dst, 4, c.at(r))
		c.commit(r, dst)
	}
	c.transfer(&e.Transfer)
	if e.To == nil {
		c.exitDirect(e)
		return
	}
	if e.Charge != 0 {
		c.OpImm(x86.SUB, 8, x86.R(budgetReg), int32(e.Charge))
	}
	b := e.To.Block
	arrival := native.Exit{Block: b, PC: e.PC, Uncharged: int16(e.To.Uncharged)}
	if e.ChecksPage {
		arrival.Reason = native.FetchMissed
		x := c.addExit(arrival)
		c.guardMapping(b.Mapping, x.stub)
		if b.HasSecondMapping() {
			c.guardMapping(b.Second, x.stub)
		}
		x.resume = c.Here()
	}
	if len(e.Guards) > 0 {
		arrival.Reason = native.LoopGuardFailed
		fail := c.addExit(arrival).stub
		for i := range e.Guards {
			c.guard(&e.Guards[i], fail)
		}
	}
	if e.To != next {
		c.Jmp(c.labels[e.To.Index])
	}
}

const (
	// coldExitStep makes a cold exit's 16-bit counter overflow about when the exit
	// has cost as much as compiling the region again.
	coldExitStep = 2
	// counterSpread keeps the exits of neighbouring regions on different counters.
	counterSpread = 97
)

// exitDirect emits an edge out of the region, which can be linked to another region.
func (c *compiler) exitDirect(e *region.Edge) {
	if e.Cold {
		counter := (c.number*counterSpread + len(c.exits)) % len(scratch{}.counters)
		hot := c.addExit(native.Exit{Reason: native.SideExitHot, Block: e.From.Block, PC: e.PC, Uncharged: int16(e.Charge)})
		c.OpImm(x86.ADD, 2, atCounters.Plus(2*int32(counter)), coldExitStep)
		c.Jcc(x86.Equal, hot.stub)
	}
	c.pushReturnAddresses(e.Depth)
	// The poll's jump is also the link. Until it is patched, both ways reach the stub.
	x := c.addExit(native.Exit{Reason: native.Unlinked, Block: e.From.Block, PC: e.PC})
	c.OpImm(x86.SUB, 8, x86.R(budgetReg), int32(e.Charge))
	c.Jcc(x86.GreaterOrEqual, x.stub)
	x.LinkAt = int32(c.Len())
	c.emitStub(len(c.exits) - 1)
}

// pushReturnAddresses makes the host calls that inlining left out, so that the
// guest's returns will still match. Each returns to a look-up of the guest's address.
func (c *compiler) pushReturnAddresses(depth int) {
	for range depth {
		callee := c.NewLabel()
		c.Call(callee)
		c.Jmp(c.lookupStub)
		c.Bind(callee)
	}
}

// computeTarget performs a jalr up to the jump, and leaves the target in rax. Its
// bit 0 may be set: no code matches such an address, and Go clears the bit.
func (c *compiler) computeTarget(in *region.Inst) {
	c.load(rax, in.Rs1)
	if in.Imm != 0 {
		c.OpImm(x86.ADD, c.xsize, x86.R(rax), in.Imm)
	}
	if !param.Extensions(c.mode).Has(param.C) {
		// Without compressed instructions, a target with bit 1 set traps.
		c.TestImm(1, x86.R(rax), 2)
		c.Jcc(x86.NotEqual, c.exitBefore(native.GuardFailed).stub)
	}
	if in.Rd != isa.Zero {
		c.setConstant(in.Rd, in.Value, rdx)
	}
}

// prepareIndirectExit does all that must precede a jump to the guest address in
// rax, from inside depth inlined calls.
func (c *compiler) prepareIndirectExit(depth int) {
	c.transfer(&c.node.ToConvention)
	c.pushReturnAddresses(depth)
	c.poll(c.node.UnchargedAt(len(c.node.Insts)), native.Exit{Indirect: true})
}

func (c *compiler) jumpIndirect(in *region.Inst, depth int) {
	c.computeTarget(in)
	c.prepareIndirectExit(depth)
	findCode(&c.Assembler)
	c.JmpTo(x86.R(rdx))
}

// call emits a call out of the region. It returns with the guest's target in rax.
func (c *compiler) call(in *region.Inst) {
	n := c.node
	if n.Block.Ending == code.Indirect {
		c.computeTarget(in)
		c.prepareIndirectExit(0)
		findCode(&c.Assembler)
		c.CallTo(x86.R(rdx))
		return
	}
	c.transfer(&n.ToConvention)
	c.poll(n.UnchargedAt(len(n.Insts)), native.Exit{PC: n.Block.Target})
	x := c.addExit(native.Exit{Reason: native.Unlinked, Block: n.Block, PC: n.Block.Target})
	c.Call(x.stub)
	x.LinkAt = int32(c.Len())
}
