package jit

// This file chooses the native tier's back end for the host.

import (
	"errors"
	"runtime"

	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64"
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
