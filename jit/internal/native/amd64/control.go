package native

// This file emits the ways into, through and out of a region.
//
// A guest call is a host call, so that the host predicts its return. Whoever is
// returned to checks the guest's address, and looks it up if it is another.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// outgrowStep makes a cold exit's 16-bit counter overflow about when the detour
// has cost as much as compiling the region again.
const outgrowStep = 2

func (c *compiler) entries() {
	k := c.code
	c.position = position{regs: Convention}
	k.lookedUp = c.Len()
	start := c.Here()
	c.compareWith(c.size, x86.R(value), k.PC)
	c.Jcc(x86.NotEqual, c.miss)
	c.OpImm(x86.CMP, 4, atMode, int32(k.mode))
	c.Jcc(x86.NotEqual, c.miss)
	if k.checked = c.Len(); k.mode&state.FlatFetch == 0 {
		// Another address space may have its own code here.
		c.guardMapping(k.mapping, c.later(func() {
			c.MovImm(value, k.PC)
			findCode(&c.Assembler)
			c.LeaLabel(value, start)
			c.Op(x86.CMP, 8, address, x86.R(value))
			c.MovImm(value, k.PC)
			c.Jcc(x86.Equal, c.miss)
			c.JmpTo(x86.R(address))
		}))
	}
	k.unchecked = c.Len()
}

// emitEnding emits the present node's last instruction, where that is control flow.
func (c *compiler) emitEnding(next *region.Node) {
	n := c.node
	op := &n.Ops[c.index]
	switch n.Flow {
	case region.Goes:
		c.follow(n.Out[0], next)
	case region.Branches:
		c.branch(op, next)
	case region.Calls:
		c.call(op)
		c.compareWith(c.size, x86.R(value), n.Block.End)
		c.Jcc(x86.NotEqual, c.lookup)
		c.follow(n.Out[0], next)
	case region.Returns:
		c.target(op)
		c.handOver(0)
		c.Ret()
	case region.ReturnsInner:
		c.compareWith(c.size, c.at(op.Rs1), n.Out[0].PC)
		c.Jcc(x86.NotEqual, c.later(func() { c.jumpIndirect(op, n.Depth-1) }))
		c.follow(n.Out[0], next)
	case region.Jumps:
		c.jumpIndirect(op, n.Depth)
	case region.Stops:
		// The hart came back to the next instruction after all.
		c.MovImm(value, n.Block.End)
		c.handOver(n.Depth)
		c.Jmp(c.lookup)
	}
}

func isEmpty(e *region.Edge) bool {
	return e.To != nil && e.Transfer.Load|e.Transfer.Store == 0 && e.Charge == 0 && !e.ChecksPage && len(e.Guards) == 0
}

func (c *compiler) branch(op *region.Op, next *region.Node) {
	jump, stay, cond := c.node.Out[code.ToTarget], c.node.Out[code.ToEnd], c.compare(op)
	reaches := func(e *region.Edge) bool { return e.To == next && next != nil }
	var swap bool
	switch {
	case reaches(jump) != reaches(stay):
		swap = reaches(jump)
	case isEmpty(jump) != isEmpty(stay):
		swap = isEmpty(stay)
	default:
		swap = isEmpty(jump) == stay.Likelier(jump)
	}
	if swap {
		jump, stay, cond = stay, jump, cond.Not()
	}
	if isEmpty(jump) {
		c.Jcc(cond, c.labels[jump.To.Index])
	} else {
		c.Jcc(cond, c.later(func() { c.follow(jump, nil) }))
	}
	c.follow(stay, next)
}

// follow emits an edge. The node that comes next needs no jump.
func (c *compiler) follow(e *region.Edge, next *region.Node) {
	for r := range e.Extend.All() {
		dst := c.homeOr(r, value)
		c.Movsx(8, dst, 4, c.at(r))
		c.commit(r, dst)
	}
	if c.transfer(&e.Transfer); e.To == nil {
		c.leave(e)
		return
	}
	if e.Charge != 0 {
		c.OpImm(x86.SUB, 8, x86.R(budget), int32(e.Charge))
	}
	arrival := Exit{Block: e.To.Block, pc: e.PC, arrears: int16(e.To.Arrears)}
	if e.ChecksPage {
		arrival.Reason = FetchMissed
		x := c.addExit(arrival)
		if c.guardMapping(e.To.Block.Mapping, x.stubAt); e.To.Block.HasSecondMapping() {
			c.guardMapping(e.To.Block.Second, x.stubAt)
		}
		x.resumeAt = c.Here()
	}
	if len(e.Guards) > 0 {
		arrival.Reason = LoopGuardFailed
		fail := c.addExit(arrival).stubAt
		for i := range e.Guards {
			c.guard(&e.Guards[i], fail)
		}
	}
	if e.To != next {
		c.Jmp(c.labels[e.To.Index])
	}
}

// leave emits a direct way out, which Link can lead to another region.
func (c *compiler) leave(e *region.Edge) {
	out := Exit{Block: e.From.Block, pc: e.PC}
	if e.Cold {
		hot := out
		hot.Reason, hot.arrears = SideExitHot, int16(e.Charge)
		counter := (c.code.number*counterSpread + len(c.exits)) % len(scratch{}.counters)
		c.OpImm(x86.ADD, 2, atCounters.Plus(2*int32(counter)), outgrowStep)
		c.Jcc(x86.Equal, c.addExit(hot).stubAt)
	}
	c.pushFrames(e.Depth)
	out.Reason = Unlinked
	x := c.addExit(out)
	c.OpImm(x86.SUB, 8, x86.R(budget), int32(e.Charge))
	c.Jcc(x86.GreaterOrEqual, x.stubAt)
	x.linkEnd = int32(c.Len())
	c.emitStub(len(c.exits) - 1)
}

// counterSpread keeps the exits of neighbouring regions on different counters.
const counterSpread = 97

// pushFrames makes up for the host calls that inlining left out.
func (c *compiler) pushFrames(depth int) {
	for range depth {
		on := c.NewLabel()
		c.Call(on)
		c.Jmp(c.lookup)
		c.Bind(on)
	}
}

// target performs a jalr up to the jump, and leaves its address in value. Bit 0
// may be set there: no code matches it, and Go clears it.
func (c *compiler) target(op *region.Op) {
	if c.load(value, op.Rs1); op.Imm != 0 {
		c.OpImm(x86.ADD, c.size, x86.R(value), op.Imm)
	}
	if !param.Extensions(c.code.mode).Has(param.C) {
		c.TestImm(1, x86.R(value), 2)
		c.Jcc(x86.NotEqual, c.exitBefore(GuardFailed).stubAt)
	}
	if op.Rd != isa.Zero {
		c.setConstant(op.Rd, op.Value, address)
	}
}

// handOver readies the hart for any region, at the guest address in value.
func (c *compiler) handOver(depth int) {
	c.transfer(&c.node.Spill)
	c.pushFrames(depth)
	c.poll(c.node.ArrearsAt(len(c.node.Ops)), Exit{indirect: true})
}

func (c *compiler) jumpIndirect(op *region.Op, depth int) {
	c.target(op)
	c.handOver(depth)
	findCode(&c.Assembler)
	c.JmpTo(x86.R(address))
}

func (c *compiler) call(op *region.Op) {
	n := c.node
	if n.Block.Ending == code.Indirect {
		c.target(op)
		c.handOver(0)
		findCode(&c.Assembler)
		c.CallTo(x86.R(address))
		return
	}
	c.transfer(&n.Spill)
	c.poll(n.ArrearsAt(len(n.Ops)), Exit{pc: n.Block.Target})
	x := c.addExit(Exit{Reason: Unlinked, Block: n.Block, pc: n.Block.Target})
	c.Call(x.stubAt)
	x.linkEnd = int32(c.Len())
}
