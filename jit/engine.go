// Package jit runs guest code. Every basic block is translated to a chain of
// closures and cached; hot ones are promoted to native code.
//
// It has nothing for other modules: it cannot be used without rvsim's internal
// types, and may change. Package sim chooses the engine.
package jit

import (
	"context"
	"math"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/internal/state/probe"
	"github.com/rvsim-project/rvsim/jit/internal/code"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
	"github.com/rvsim-project/rvsim/mem"
)

// Host is the machine around an engine.
type Host interface {
	// Reach is called before the instruction at a hooked address, and says
	// whether to go on and execute it.
	Reach(pc uint64, in *isa.Inst) bool
	// Begin is called before each instruction while the engine is stepping.
	Begin(in *isa.Inst)
	// Exception decides what an exception at the PC leads to, and reports whether
	// it counts as an instruction. A nil instruction could not be fetched.
	Exception(t hart.Trap, in *isa.Inst) (counts bool)
	// Label names a guest address in printable text, for the perf map.
	Label(pc uint64) string
	// Warn reports a loss of speed or of the perf map.
	Warn(text string)
}

// Options tunes an engine. None of them changes a result or a count.
type Options struct {
	Closures    bool // never promote
	Eager       bool // promote at once
	CacheBlocks int  // 0 selects the default
	PerfMap     bool
}

// slice is how many instructions either tier may run before the engine looks up.
const slice = native.Slice

// Engine runs one hart.
type Engine struct {
	cpu    *state.CPU
	params *param.Hart
	hart   *hart.Hart
	memory *mem.Memory
	host   Host

	cache   cache
	native  promoter
	hooks   map[uint64]bool
	tallies tallies
	scratch []isa.Inst // for the block being translated
	ops     [code.MaxInsts + 1]op

	stepping bool
	ctx      context.Context
	probe    probe.Probe // from ctx; nil outside tests
	end      uint64      // the count at which Run returns
	nextPoll uint64      // the count at which to look at ctx
	pcMask   uint64
}

// New returns an engine with nothing translated.
func New(layout *state.Layout, params *param.Hart, h *hart.Hart, memory *mem.Memory, host Host, options Options) *Engine {
	e := &Engine{
		cpu: layout.CPU, params: params, hart: h, memory: memory, host: host,
		hooks: map[uint64]bool{}, pcMask: ^uint64(0) >> (64 - params.XLEN),
	}
	e.initCache(options.CacheBlocks)
	e.native = newPromoter(layout, options)
	return e
}

// Close frees the native code. The engine must not be used again.
func (e *Engine) Close() error { return e.native.close() }

// Run executes at most n instructions. It returns early after Yield, when the
// hart sleeps or has an interrupt to take, or soon after ctx is done.
func (e *Engine) Run(ctx context.Context, n uint64) {
	c := e.cpu
	e.ctx, e.end = ctx, c.Executed+min(n, math.MaxUint64-c.Executed)
	if n >= region.MaxPath { // a shorter run enters no native code
		e.probe = probe.From(ctx)
	}
	single := e.stepping
	for e.running() {
		b := e.find(single)
		if b == nil || b.hooked && !e.host.Reach(b.PC, &b.Insts[0]) {
			continue
		}
		if b.dead { // a hook changed the code
			continue
		}
		switch left := e.end - c.Executed; {
		case e.end <= c.Executed:
		case e.stepping && single:
			e.host.Begin(&b.Insts[0])
			e.runClosures(b, 1)
		case left < uint64(b.count):
			single = true // to the end, so as to start no block in the middle of this one
		default:
			e.runBlock(b, int64(min(left, slice)))
		}
	}
}

// running reports whether Run should go on.
func (e *Engine) running() bool {
	if executed := e.cpu.Executed; executed >= e.nextPoll {
		e.nextPoll = executed + slice/2
		if e.ctx.Err() != nil {
			e.end = 0
		}
	}
	return e.cpu.Executed < e.end
}

// Yield makes Run return once the current instruction or hook is over. Call it
// after any change to the hart from outside.
func (e *Engine) Yield() {
	e.end = 0
	e.cpu.Epoch++
}

// SetStepping makes every instruction pass through Host.Begin, and every load
// and store through the hart.
func (e *Engine) SetStepping(on bool) {
	e.stepping = on
	e.Yield()
}

// SetHook says whether Host.Reach is wanted at an address.
func (e *Engine) SetHook(pc uint64, on bool) {
	if on {
		e.hooks[pc] = true
	} else {
		delete(e.hooks, pc)
	}
	for _, b := range e.cache.blocks.Values() {
		if pc-b.PC < (b.End-b.PC)&e.pcMask && (on || b.hooked) {
			e.cache.blocks.Remove(b.key())
		}
	}
}

// Count counts an instruction that the host has performed at pc.
func (e *Engine) Count(pc uint64) {
	e.cpu.Executed++
	e.tallies.countLoose(pc)
}

// general has the hart execute instruction i of b, at which the PC stands. It
// reports whether translated code may carry on from the next instruction.
func (e *Engine) general(b *code.Block, i int) (carryOn bool) {
	c, in := e.cpu, &b.Insts[i]
	epoch, fetch, data, mode, next := c.Epoch, c.Fetch, c.Data, c.Mode, c.PC+in.Size()
	outcome := e.hart.Execute(in)
	if outcome == hart.Refused {
		e.Yield()
		return false
	}
	if outcome == hart.Retired || e.host.Exception(e.hart.Raised(), in) {
		c.Executed++
		b.Join(i)
		b.Leave(i + 1)
	}
	if _, interrupted := e.hart.Interrupt(); interrupted || e.hart.Asleep() {
		e.Yield()
	}
	return outcome == hart.Retired && c.PC == next && c.Epoch == epoch && c.Fetch == fetch && c.Data == data && c.Mode == mode
}
