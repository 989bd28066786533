package native

// This file starts the native tier, and enters generated code.

import (
	"errors"
	"fmt"

	"github.com/rvsim-project/rvsim/internal/host/hostmem"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// Slice is the most instructions that one entry into generated code runs. Go cannot
// preempt that code, and this usually keeps its collector and a cancellation
// waiting for well under a millisecond.
const Slice = 1 << 20

// Runtime owns the generated code of one hart.
type Runtime struct {
	cpu        *state.CPU
	backend    Backend
	convention *region.Assignment
	arena      *arena
	jumps      *JumpTable
	exits      ExitTable
	// lastRun is the environment of the latest entry into generated code.
	lastRun environment
	err     error
}

// An environment is the state on which the back end's cached translations and
// return addresses depend.
type environment struct {
	epoch uint64
	mode  state.Mode
	fetch *state.FetchTLB
	data  *state.DataTLB
}

// New maps executable memory, or says why the host cannot run generated code.
func New(layout *state.Layout, backend Backend) (*Runtime, error) {
	if layout.Scratch == nil {
		return nil, errors.New("the host refused to reserve memory")
	}
	arena, err := newArena()
	if err != nil {
		return nil, fmt.Errorf("the host refused memory for code: %w", err)
	}
	rt := &Runtime{cpu: layout.CPU, backend: backend, convention: backend.Convention(), arena: arena}
	rt.exits = ExitTable{codes: []*Code{nil}, miss: Exit{Reason: LookupMissed, Regs: rt.convention, Indirect: true}}
	stubs, jumps := backend.Start(layout, arena.addressOf(0), &rt.exits)
	rt.jumps = jumps
	arena.reserve(len(stubs))
	if err := arena.write(0, stubs); err != nil {
		return nil, errors.Join(fmt.Errorf("the host refused executable memory: %w", err), rt.Close())
	}
	return rt, nil
}

// Close frees all code.
func (rt *Runtime) Close() error { return hostmem.Unmap(rt.arena.memory) }

// Target returns the back end, for planning the regions that Compile is given.
func (rt *Runtime) Target() region.Target { return rt.backend }

// Err returns the error of a failed write to the arena, or nil. After such a
// failure, no code may be entered.
func (rt *Runtime) Err() error { return rt.err }

// Enter runs c from its start, at which the hart must stand. At most limit
// instructions run, and limit must be at least region.MaxPath.
func (rt *Runtime) Enter(c *Code, limit uint64) *Exit {
	*rt.jumps.slot(c.PC) = uint32(c.offset + c.entries.LookupEntry)
	return rt.run(c.offset+c.entries.DirectEntry, rt.convention, 0, limit)
}

// Resume goes on after the latest exit. Nothing that the code assumes may have
// changed. After BudgetSpent, limit must again be at least region.MaxPath.
func (rt *Runtime) Resume(x *Exit, limit uint64) *Exit {
	uncharged := int64(x.Uncharged)
	if x.Reason == SlowPath {
		uncharged++ // The code counts the instruction that the hart has performed.
	}
	return rt.run(x.Code.offset+int(x.ResumeAt), x.Regs, uncharged, limit)
}

// Retry is like Resume, but tries the same load or store again.
func (rt *Runtime) Retry(x *Exit, limit uint64) *Exit {
	return rt.run(x.Code.offset+int(x.RetryAt), x.Regs, int64(x.Uncharged), limit)
}

// run enters generated code at a point where it takes some instructions to be
// uncharged. The hart has counted those already.
func (rt *Runtime) run(offset int, regs *region.Assignment, uncharged int64, limit uint64) *Exit {
	c := rt.cpu
	now := environment{c.Epoch, c.Mode, c.Fetch, c.Data}
	stale := now != rt.lastRun
	if stale {
		rt.lastRun = now
	}
	// A poll exits if the budget is negative. Keeping MaxPath back lets the code
	// reach the next poll within the limit.
	budget := int64(min(limit, Slice)) - region.MaxPath

	x, rest, target := rt.backend.Run(offset, regs, budget+uncharged, stale)

	for r := range x.Unextended.All() {
		c.R[r] = uint64(int32(c.R[r]))
	}
	c.Executed += uint64(budget - rest + int64(x.Uncharged))
	c.PC = x.PC
	if x.Indirect {
		c.PC = target &^ 1
	}
	return x
}
