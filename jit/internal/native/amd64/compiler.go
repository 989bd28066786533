package native

// This file walks a planned region, and keeps the books on its exits.

import (
	"slices"
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// A compiler is reused from region to region, for its buffers.
type compiler struct {
	x86.Assembler
	cpu    *state.CPU
	region *region.Region
	code   *Code
	size   int // of an x register

	labels             []x86.Label // by node
	exit, miss, lookup x86.Label   // the shared stubs
	exits              []pendingExit
	cold               []func()

	position
}

// position is the guest's side of the instruction being emitted.
type position struct {
	node  *region.Node
	index int
	pc    uint64
	regs  *region.Assignment
	// held is the slot whose pointer is still in address, or x0.
	held isa.Reg
	// inAddress is a register to be read from address instead of its home, or x0.
	inAddress isa.Reg
}

type pendingExit struct {
	Exit
	stubAt, retryAt, resumeAt x86.Label
	emitted                   bool
}

func (c *compiler) compile(r *region.Region, code *Code) {
	c.Reset()
	c.region, c.code, c.size = r, code, r.XLEN/8
	c.labels, c.exits = c.labels[:0], c.exits[:0]
	c.exit, c.miss, c.lookup = c.NewLabel(), c.NewLabel(), c.NewLabel()
	for range r.Nodes {
		c.labels = append(c.labels, c.NewLabel())
	}

	c.entries()
	c.follow(r.Entry, r.Layout[0])
	for i, n := range r.Layout {
		var next *region.Node
		if i+1 < len(r.Layout) {
			next = r.Layout[i+1]
		}
		c.emitNode(n, next)
	}
	for i := 0; i < len(c.cold); i++ {
		c.cold[i]()
	}
	c.cold = slices.Delete(c.cold, 0, len(c.cold))
	c.finishExits()
	code.size = c.Len()
}

// place returns the code for an offset in the arena.
func (c *compiler) place(offset int, s *stubs) []byte {
	c.BindAt(c.exit, s.exit-offset)
	c.BindAt(c.miss, s.miss-offset)
	c.BindAt(c.lookup, s.lookup-offset)
	return c.Finish()
}

func (c *compiler) emitNode(n, next *region.Node) {
	if n.HotLoop {
		c.Align(codeAlignment / 2)
	}
	c.Bind(c.labels[n.Index])
	c.position = position{node: n, pc: n.Block.PC, regs: n.Regs}
	if n.Polls {
		c.poll(n.Arrears, Exit{pc: c.pc})
	}
	if n.Block.Counters != nil {
		c.MovImm(value, uint64(uintptr(unsafe.Pointer(&n.Block.Counters[0]))))
		c.OpImm(x86.ADD, 8, x86.At(value, 0), 1)
	}
	for i := range n.Ops {
		c.index = i
		c.emitOp(&n.Ops[i])
		if i+1 < len(n.Ops) {
			c.pc += n.Ops[i].Size()
		}
	}
	c.emitEnding(next)
}

func (c *compiler) emitOp(op *region.Op) {
	switch {
	case op.Form == region.Dropped:
	case op.Form == region.Constant:
		c.setConstant(op.Rd, op.Value, value)
	case op.Form == region.Hart:
		c.deferring(func(toHart x86.Label) { c.Jmp(toHart) })
	case op.Skips != nil:
		c.skip(op)
	case op.Op.IsInteger() && op.Idiom != region.NoIdiom:
		c.idiom(op)
	case op.Op.IsInteger():
		c.integer(op)
	case op.Op.IsAccess(), op.Op.IsAtomic():
		c.access(op)
	case op.Op.IsCSR():
		c.deferring(func(toHart x86.Label) { c.csr(op, toHart) })
	case op.Op.IsFloat():
		c.float(op)
	}
}

// later emits code out of line, for the present position, and returns its label.
func (c *compiler) later(emit func()) x86.Label {
	label, at := c.NewLabel(), c.position
	c.cold = append(c.cold, func() {
		c.Bind(label)
		c.position = at
		emit()
	})
	return label
}

// addExit records an exit with the present registers. The result is good until the next.
func (c *compiler) addExit(x Exit) *pendingExit {
	x.Code, x.regs = c.code, c.regs
	c.exits = append(c.exits, pendingExit{Exit: x, stubAt: c.NewLabel()})
	return &c.exits[len(c.exits)-1]
}

// exitBefore records an exit at the present instruction.
func (c *compiler) exitBefore(reason Reason) *pendingExit {
	return c.addExit(Exit{
		Reason: reason, Block: c.node.Block, Index: uint8(c.index), GuardLevel: c.node.Block.GuardLevelOf(c.index),
		pc: c.pc, arrears: int16(c.node.ArrearsAt(c.index)), unextended: c.node.Ops[c.index].Unextended,
	})
}

// deferring emits an instruction that may leave its work to the hart.
func (c *compiler) deferring(emit func(toHart x86.Label)) {
	x, done := c.exitBefore(SlowPath), c.NewLabel()
	x.resumeAt = done
	emit(x.stubAt)
	c.Bind(done)
}

// poll charges the budget, and exits if it is used up.
func (c *compiler) poll(charge int, x Exit) {
	x.Reason = BudgetSpent
	p := c.addExit(x)
	c.OpImm(x86.SUB, 8, x86.R(budget), int32(charge))
	c.Jcc(x86.Less, p.stubAt)
	p.resumeAt = c.Here()
}

func (c *compiler) emitStub(index int) {
	x := &c.exits[index]
	x.emitted = true
	c.Bind(x.stubAt)
	c.PushImm(exitID(c.code.number, index))
	c.Jmp(c.exit)
}

func (c *compiler) finishExits() {
	offset := func(l x86.Label) int32 {
		if l == 0 {
			return 0
		}
		return int32(c.Offset(l))
	}
	c.code.exits = make([]Exit, len(c.exits))
	for i := range c.exits {
		x := &c.exits[i]
		if !x.emitted {
			c.emitStub(i)
		}
		x.stub, x.retry, x.resume = offset(x.stubAt), offset(x.retryAt), offset(x.resumeAt)
		c.code.exits[i] = x.Exit
	}
}
