package jit

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

//go:generate go run ./internal/genforms

// A step is a closure that performs one or more instructions and returns its
// successor. When it has none, it says where it stopped, or has set the PC.
type step func(*state.CPU) (step, *place)

// A builder binds one form to its operands.
type builder func(e *Engine, b *block, ops []op, next step) step

// bind turns a block's instructions into operands, links and a chain of closures.
func (e *Engine) bind(b *block) {
	b.ops = make([]op, len(b.Insts), len(b.Insts)+1)
	pc := b.PC
	for i := range b.Insts {
		b.ops[i] = e.operands(b, i, pc)
		pc += b.Insts[i].Size()
	}
	ways := [2]int8{code.ToTarget, code.ToEnd}
	switch last := b.Last().Op; {
	case b.Ending == code.Falls:
		b.ops = append(b.ops, op{kind: kindJump, rd: state.Sink})
		ways = [2]int8{code.ToEnd, code.ToTarget}
	case last == isa.Bne, last == isa.Bge, last == isa.Bgeu:
		ways = [2]int8{code.ToEnd, code.ToTarget}
	}
	for i, way := range ways {
		b.links[i] = link{target: nowhere, followed: &b.Followed[way], place: place{b, ^int16(i)}, way: way}
	}
	b.first = e.chain(b, b.ops)
	if b.Tally != nil {
		first, runs := b.first, &b.Tally[0]
		b.first = func(c *state.CPU) (step, *place) {
			*runs++
			return first(c)
		}
	}
}

func (e *Engine) operands(b *block, i int, pc uint64) op {
	in := &b.Insts[i]
	o := op{imm: uint64(in.Imm), rd: in.Rd, rs1: in.Rs1, rs2: in.Rs2, kind: kinds[in.Op][in.Width], place: place{b, int16(i)}}
	if o.rd == isa.Zero {
		o.rd = state.Sink
	}
	switch last := i == len(b.Insts)-1; {
	case last && b.Ending == code.General:
		o.kind = kindGeneral
	case last && b.Ending == code.Jumps:
		o.kind, o.imm = kindJump, code.Canonical(b.End, e.params.XLEN)
	case in.Op == isa.Lui, in.Op == isa.Auipc:
		o.imm = code.Constant(in, pc)
	}
	return o
}

// chain builds closures for ops, last first, each over the longest sequence
// that has a fused form.
func (e *Engine) chain(b *block, ops []op) (next step) {
	for len(ops) > 0 {
		var build builder
		var sequence uint64
		length := 0
		for n := 1; n <= min(len(ops), longestForm); n++ {
			sequence = sequence<<8 | uint64(ops[len(ops)-n].kind)
			if f := form(sequence); f != nil {
				build, length = f, n
			}
		}
		start := len(ops) - length
		next, ops = build(e, b, ops[start:], next), ops[:start]
	}
	return next
}

// runClosures runs chains from b, which the budget covers, until one of them
// needs more of the engine than a load or store.
func (e *Engine) runClosures(b *block, budget int64) {
	c := e.cpu
	end := c.Executed + uint64(budget)
	c.Budget = budget - b.count
	for next := b.first; next != nil; {
		var at *place
		for next != nil {
			next, at = next(c)
		}
		c.Executed = end - uint64(c.Budget)
		switch {
		case at == nil:
		case at.index < 0:
			e.leaveBy(&at.block.links[^at.index])
		default:
			next = e.detour(at.block, int(at.index))
		}
	}
}

// detour has the hart perform instruction i, although all of its block has
// been charged for. It returns the chain to go on with, if there is one.
func (e *Engine) detour(b *block, i int) step {
	c, charged := e.cpu, e.cpu.Executed
	c.PC = b.Address(i)
	c.Executed -= uint64(len(b.Insts) - i)
	b.Leave(i)
	if !e.general(&b.Block, i) || i+1 == len(b.Insts) {
		return nil
	}
	c.Executed = charged
	b.Join(i + 1)
	if b.resumes == nil {
		b.resumes = make([]step, len(b.Insts))
	}
	if b.resumes[i] == nil {
		b.resumes[i] = e.chain(b, b.ops[i+1:])
	}
	return b.resumes[i]
}

// leaveBy ends a run of closures at a link, and makes the link for next time.
func (e *Engine) leaveBy(l *link) {
	b := l.block
	if l.way == code.ToTarget && misaligned(b.Target, b.Mode) {
		e.detour(b, len(b.Insts)-1)
		return
	}
	pc := b.Successor(int(l.way))
	e.cpu.PC = pc
	if to := *e.cache.jumps.slot(pc); l.target == nowhere && to.runsAt(e.cpu, pc, b.Mode) {
		l.connect(to)
	}
}
