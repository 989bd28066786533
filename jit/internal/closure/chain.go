package jit

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

//go:generate go run ./internal/closure/genforms

// A step is a closure that performs one or more instructions and returns its
// successor. When it has none, it says where in the block it stopped.
//
// Calling a step costs as much as several instructions do, so frequent sequences
// of them have fused forms. A step calls nothing but floating-point arithmetic,
// and so needs no stack frame; what it cannot do is left to the hart. The CPU,
// the block and the budget are handed on, which keeps them in host registers.
type step func(c *state.CPU, b *block, budget int64) (*state.CPU, *block, int64, step, stop)

// A stop is the index of an instruction for the hart, or the complement of the
// index of a link that could not be followed, or atPC.
type stop int16

// atPC is the stop of an indirect jump, which has set the PC.
const atPC stop = -3

// A builder binds one form to its operands.
type builder func(e *Engine, ops []op, next step) step

// A formNode is a sequence of kinds in the trie of forms, whose root is forms[0].
type formNode struct {
	// The builders are nil if the sequence only begins a form.
	build, buildFlat builder
	longer           [numKinds]uint16 // the node that each further kind leads to, or 0
}

// maxFlatMisses is how often a block's flat accesses may need the hart before it
// changes to the TLB, which is slower but reaches high addresses and bytes beside code.
const maxFlatMisses = 200

// bind gives a block its links and its chain of closures.
func (e *Engine) bind(b *block) {
	ways := [2]int8{code.ToTarget, code.ToEnd}
	if last := b.Last().Op; b.Ending == code.Falls || last == isa.Bne || last == isa.Bge || last == isa.Bgeu {
		ways = [2]int8{code.ToEnd, code.ToTarget}
	}
	for i, way := range ways {
		b.links[i] = link{target: nowhere, followed: &b.Followed[way], block: b, way: way, stop: ^stop(i)}
	}
	if b.Mode&state.FlatData != 0 {
		b.flatMisses = maxFlatMisses
	}
	e.enchain(b)
}

func (e *Engine) enchain(b *block) {
	b.first, b.resumes = e.chain(b, 0), nil
	if b.Counters != nil {
		first, runs := b.first, &b.Counters[0]
		b.first = func(c *state.CPU, b *block, budget int64) (*state.CPU, *block, int64, step, stop) {
			*runs++
			return first(c, b, budget)
		}
	}
}

// chain builds the fewest closures that perform a block from one of its instructions on.
func (e *Engine) chain(b *block, from int) (next step) {
	ops := e.operands(b)[from:]
	// best[n] is the cheapest way through the first n ops, and names its last form.
	var best [len(e.ops) + 1]struct {
		calls, start uint8
		form         uint16
	}
	for start := range ops {
		calls, node := best[start].calls+1, uint16(0)
		for i := start; i < len(ops); i++ {
			if node = forms[node].longer[ops[i].kind]; node == 0 {
				break
			}
			if way := &best[i+1]; forms[node].build != nil && (way.form == 0 || calls < way.calls) {
				way.calls, way.start, way.form = calls, uint8(start), node
			}
		}
	}
	for len(ops) > 0 {
		way := best[len(ops)]
		build := forms[way.form].build
		if b.flatMisses > 0 {
			build = forms[way.form].buildFlat
		}
		next, ops = build(e, ops[way.start:], next), ops[:way.start]
	}
	return next
}

// runClosures runs chains from b, which the budget covers, until one of them
// needs more of the engine than a load or store.
func (e *Engine) runClosures(b *block, budget int64) {
	c := e.cpu
	end := c.Executed + uint64(budget)
	budget -= b.count
	for next := b.first; next != nil; {
		var at stop
		b, budget, at = runSteps(c, b, budget, next)
		c.Executed = end - uint64(budget)
		switch next = nil; {
		case at == atPC:
		case at < 0:
			e.leaveBy(&b.links[^at])
		default:
			next = e.detour(b, int(at))
		}
	}
}

// runSteps is apart from its caller so that nothing is spilled in its loop.
//
//go:noinline
func runSteps(c *state.CPU, b *block, budget int64, next step) (*block, int64, stop) {
	for {
		var at stop
		if c, b, budget, next, at = next(c, b, budget); next == nil {
			return b, budget, at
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
	if b.flatMisses > 0 && b.Insts[i].Op.IsAccess() {
		if b.flatMisses--; b.flatMisses == 0 {
			e.enchain(b)
		}
	}
	if !e.general(&b.Block, i) || i+1 == len(b.Insts) {
		return nil
	}
	c.Executed = charged
	b.Join(i + 1)
	if b.resumes == nil {
		b.resumes = make([]step, len(b.Insts))
	}
	if b.resumes[i] == nil {
		b.resumes[i] = e.chain(b, i+1)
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
	if l.target != nowhere || b.Mode&state.Single != 0 {
		return
	}
	to := *e.cache.jumps.slot(pc)
	if !to.runsAt(e.cpu, pc, b.Mode) && *l.followed > 1 { // in a large loop, others have taken the slot
		to, _ = e.cache.blocks.Peek(key{pc, e.cpu.Fetch[state.FetchSlot(pc)].Range, b.Mode})
	}
	if to.runsAt(e.cpu, pc, b.Mode) {
		l.connect(to)
	}
}
