package jit

// This file chooses the native tier's back end for the host.

import (
	"errors"
	"runtime"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/internal/state/probe"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// hasBackend reports whether there is a back end for the host's architecture.
const hasBackend = runtime.GOARCH == "amd64"

// newRuntime starts the native tier, or says why the host cannot have one.
func newRuntime(layout *state.Layout, xlen int) (*native.Runtime, error) {
	if !hasBackend {
		return nil, errors.New("there is no native tier for " + runtime.GOARCH)
	}
	backend, err := amd64.New(xlen)
	if err != nil {
		return nil, err
	}
	return native.New(layout, backend)
}

// target returns the back end as the planner is to see it.
func (e *Engine) target() region.Target {
	target := e.native.runtime.Target()
	if w, ok := e.probe.(probe.Withholder); ok {
		return reducedTarget{target, w}
	}
	return target
}

// A reducedTarget is a back end without the selectors that a test withholds.
type reducedTarget struct {
	region.Target
	withholder probe.Withholder
}

func (t reducedTarget) CanSelect(in *isa.Inst) bool {
	return !t.withholder.Withholds(in) && t.Target.CanSelect(in)
}
