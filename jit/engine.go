package jit

import (
	"context"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/internal/state/probe"
	"github.com/rvsim-project/rvsim/jit/internal/closure"
	"github.com/rvsim-project/rvsim/mem"
)

// Host is the machine around an engine.
type Host interface {
	// Reach is called before the instruction at an address that SetHook has named,
	// and says whether to go on and execute it.
	Reach(pc uint64, in *isa.Inst) bool
	// Begin is called before each instruction while the engine is stepping.
	Begin(in *isa.Inst)
	// Exception decides what an exception at the PC leads to, and reports whether
	// it counts as an instruction. The instruction is nil if it could not be fetched.
	Exception(t hart.Trap, in *isa.Inst) (counts bool)
	// Label names a guest address in printable text, for the perf map.
	Label(pc uint64) string
	// Warn reports a loss of speed or of the perf map.
	Warn(text string)
}

// Options tunes an engine. None of them changes a result or a count.
type Options struct {
	// Closures keeps every block on closures.
	Closures bool
	// Eager promotes a block to native code before its first run.
	Eager bool
	// CacheBlocks is the capacity of the cache. Zero selects the default.
	CacheBlocks int
	// PerfMap writes the file in which Linux perf finds the names of native code.
	PerfMap bool
}

// Engine runs one hart.
type Engine struct {
	cpu     *state.CPU
	params  *param.Hart
	hart    *hart.Hart
	memory  *mem.Memory
	decoder *codec.Decoder
	host    Host

	cache    cache
	closures closure.Tier
	native   nativeTier
	hooks    map[uint64]bool
	counters counters
	// scratch collects the instructions of the block being translated.
	scratch []isa.Inst

	stepping bool
	ctx      context.Context
	// probe is how a test watches native code. It comes from ctx, and is nil outside tests.
	probe probe.Probe
	// end is the instruction count at which Run returns.
	end uint64
	// nextPoll is the instruction count at which ctx is next looked at.
	nextPoll uint64
	// pcMask has XLEN bits set.
	pcMask uint64
}

// New returns an engine with nothing translated.
func New(layout *state.Layout, params *param.Hart, h *hart.Hart, memory *mem.Memory, host Host, options Options) *Engine {
	e := &Engine{
		cpu: layout.CPU, params: params, hart: h, memory: memory, host: host,
		hooks: map[uint64]bool{}, pcMask: ^uint64(0) >> (64 - params.XLEN),
	}
	e.decoder = codec.For(ext.SetOf(params))
	e.initCache(options.CacheBlocks)
	e.closures = closure.NewTier(ext.State{CPU: e.cpu, Params: params})
	e.native = newNativeTier(layout, options)
	return e
}

// Close frees the native code. The engine must not be used again.
func (e *Engine) Close() error { return e.native.close() }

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
	// A hooked address must start a block, and that block must know of its hook.
	for _, b := range e.cache.blocks.Values() {
		holdsPC := pc-b.PC < (b.End-b.PC)&e.pcMask
		if holdsPC && (on || b.hooked) {
			e.cache.blocks.Remove(b.key())
		}
	}
}
