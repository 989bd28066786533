package amd64

// This file walks a planned region. The code has the entry points first, then the
// nodes in the planned order, then the out-of-line paths, and last the exits' stubs.

import (
	"slices"
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// A compiler generates the code of one region at a time, and keeps its buffers
// for the next.
type compiler struct {
	x86.Assembler
	cpu    *state.CPU
	region *region.Region
	// number is the region's part of its exits' IDs.
	number int
	// mode is the mode of all the region's blocks.
	mode state.Mode
	// xsize is the size of an x register in bytes.
	xsize int

	// labels holds the start of each node.
	labels                         []x86.Label
	exitStub, missStub, lookupStub x86.Label
	exits                          []pendingExit
	// outOfLine holds the functions that will emit the rare paths.
	outOfLine []func()

	position
}

// A position is the compiler's state at one guest instruction.
type position struct {
	node  *region.Node
	index int
	pc    uint64
	regs  *region.Assignment
	// slotInRDX is the pointer slot of which rdx still holds a copy, or x0.
	slotInRDX isa.Reg
	// guestInRDX is a guest register that is to be read from rdx for now, or x0.
	guestInRDX isa.Reg
	// slowStub and slowResume are the labels of the instruction's SlowPath exit, or 0.
	slowStub, slowResume x86.Label
}

func (c *compiler) compile(r *region.Region, number int) native.Object {
	c.Reset()
	c.region, c.number, c.mode, c.xsize = r, number, r.Entry.To.Block.Mode, r.XLEN/8
	c.labels, c.exits = c.labels[:0], c.exits[:0]
	c.exitStub, c.missStub, c.lookupStub = c.NewLabel(), c.NewLabel(), c.NewLabel()
	for range r.Nodes {
		c.labels = append(c.labels, c.NewLabel())
	}

	entries := c.emitEntries(r.Entry.To.Block)
	c.emitEdge(r.Entry, r.Layout[0])
	for i, n := range r.Layout {
		var next *region.Node
		if i+1 < len(r.Layout) {
			next = r.Layout[i+1]
		}
		c.emitNode(n, next)
	}
	// A rare path may add further ones.
	for i := 0; i < len(c.outOfLine); i++ {
		c.outOfLine[i]()
	}
	c.outOfLine = slices.Delete(c.outOfLine, 0, len(c.outOfLine))
	exits := c.finishExits()
	return native.Object{Size: c.Len(), Entries: entries, Exits: exits}
}

// emitNode emits a node. The code of next will follow it, unless next is nil.
func (c *compiler) emitNode(n, next *region.Node) {
	const loopAlignment = 32
	if n.StartsHotLoop {
		c.Align(loopAlignment)
	}
	c.Bind(c.labels[n.Index])
	c.position = position{node: n, pc: n.Block.PC, regs: n.Regs}
	if n.Polls {
		c.poll(n.Uncharged, native.Exit{PC: c.pc})
	}
	if n.Block.Counters != nil {
		c.MovImm(rax, uint64(uintptr(unsafe.Pointer(&n.Block.Counters[0]))))
		c.OpImm(x86.ADD, 8, x86.At(rax, 0), 1)
	}
	for i := range n.Insts {
		c.index = i
		c.emitInst(&n.Insts[i])
		if i+1 < len(n.Insts) {
			c.pc += n.Insts[i].Size()
		}
	}
	c.emitEnding(next)
}

func (c *compiler) emitInst(in *region.Inst) {
	switch in.Kind {
	case region.Selected:
		c.emitSelected(in)
	case region.Constant:
		c.setConstant(in.Rd, in.Value, rax)
	case region.Unselected, region.Opaque:
		c.Jmp(c.slowPath())
	case region.Dropped:
	}
	c.endSlowPath()
}

func (c *compiler) emitSelected(in *region.Inst) {
	if in.Predicated != nil {
		c.ifConverted(in)
		return
	}
	if in.Op.IsControl() {
		return // It is left to emitEnding.
	}
	c.checkBoxing(in)
	switch in.Idiom {
	case region.NoIdiom:
		selectorOf(&in.Inst)(c, in)
	case region.Extension:
		extension(c, in)
	case region.ScaledAdd:
		scaledAdd(c, in)
	case region.Rotation:
		rotation(c, in)
	case region.SplitLoad:
		splitLoad(c, in)
	}
}

// later returns the label of a rare path. That is emitted after all the nodes,
// but with the present position.
func (c *compiler) later(emit func()) x86.Label {
	label, at := c.NewLabel(), c.position
	c.outOfLine = append(c.outOfLine, func() {
		c.Bind(label)
		c.position = at
		emit()
	})
	return label
}
