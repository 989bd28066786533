// Package probe lets a test look at the hart whenever native code returns to Go.
//
// A limit cannot show that state: closures run the last instructions before it,
// and may overwrite a wrong register first. A probe travels in the context of a
// run, so that the public API needs no name for it.
package probe

import (
	"context"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// A Probe watches native code. It may read the machine, but not change or run it.
type Probe interface {
	// Entering is called before native code starts or resumes. It returns how many
	// instructions that code may run, which must be from least to most.
	Entering(least, most uint64) uint64
	// Returned is called when native code has returned, and the hart's state is whole.
	Returned()
}

// A Withholder is a Probe that also takes selectors away from the back end. The
// engine then treats those instructions as it does any row without one.
type Withholder interface {
	Probe
	// Withholds is asked about an instruction each time that the engine considers
	// compiling it, unless it is a jump, a branch or a constant.
	Withholds(in *isa.Inst) bool
}

type key struct{}

// With returns a context whose runs report to p.
func With(ctx context.Context, p Probe) context.Context { return context.WithValue(ctx, key{}, p) }

// From returns a context's probe, or nil.
func From(ctx context.Context) Probe {
	p, _ := ctx.Value(key{}).(Probe)
	return p
}
