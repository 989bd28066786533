package jit

// This file holds the state of the native tier, and starts and stops it.

import (
	"errors"

	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// nativeTier is what the engine knows about its native code.
type nativeTier struct {
	layout  *state.Layout
	options Options
	// runtime and the maps are nil until the first promotion, which keeps start-up short.
	runtime *native.Runtime
	// off means that no block is promoted.
	off     bool
	regions map[*native.Code]*compiledRegion
	planner region.Planner
	// found holds, by PC, the answers that the planner has had for the present region.
	found   map[uint64]*block
	perfMap perfMap

	// rewrites counts, by PC, how often compiled code has been overwritten. Each count
	// above 1 doubles the wait for promotion.
	rewrites map[uint64]uint8
	// compileCost is the estimated time that compiling has taken so far.
	compileCost   uint64
	postponements int

	// gp is the value of that register in all native code, as long as assumesGP holds.
	gp        uint64
	gpChanges int
	// highGuardFailures counts the guards that have kept failing for addresses above
	// the flat window.
	highGuardFailures int

	// lastJump is the exit by which native code has just returned, if that was a jump
	// out of its region. It is cleared when the next block starts.
	lastJump *native.Exit
	// closuresOnlyFor is the number, counted from 1, of an instruction at which native
	// code must not be entered. A guard in front of its loop has failed there, and would
	// only fail again.
	closuresOnlyFor uint64
}

func newNativeTier(layout *state.Layout, options Options) nativeTier {
	// An eager engine tries even without a back end, so that the user gets a warning.
	return nativeTier{layout: layout, options: options, off: options.Closures || !hasBackend && !options.Eager}
}

// startRuntime prepares the native tier, unless that has been done.
func (e *Engine) startRuntime() error {
	n := &e.native
	if n.runtime != nil {
		return nil
	}
	runtime, err := newRuntime(n.layout, e.params.XLEN)
	if err != nil {
		return err
	}
	n.runtime = runtime
	n.regions, n.found, n.rewrites = map[*native.Code]*compiledRegion{}, map[uint64]*block{}, map[uint64]uint8{}
	return nil
}

// disableNative leaves the rest of the run to closures, after a failure of the host.
func (e *Engine) disableNative(cause error) {
	e.native.off = true
	e.dropNativeCode()
	e.host.Warn("running on closures alone, which is slower: " + cause.Error())
}

func (n *nativeTier) close() error {
	if n.runtime == nil {
		return nil
	}
	return errors.Join(n.runtime.Close(), n.perfMap.close())
}
