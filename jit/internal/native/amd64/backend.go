// Package amd64 is the native tier's back end for x86-64 with AVX, BMI2 and FMA.
//
// It walks a planned region once, and calls a selector for each instruction: a
// function that emits its host code. The tables of selectors are in selectors.go
// and generic.go. An instruction that has none is left to the hart. The use of host
// registers and memory is fixed in abi.go.
package amd64

import (
	"errors"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// Backend implements native.Backend.
type Backend struct {
	xlen     int
	cpu      *state.CPU
	scratch  *scratch
	exits    *native.ExitTable
	stubs    stubs
	compiler compiler
	// patch is the buffer for the result of Patch.
	patch [4]byte
}

// New returns a back end for a hart of the given XLEN, or says what the processor lacks.
func New(xlen int) (*Backend, error) {
	if !cpu.X86.HasAVX || !cpu.X86.HasBMI2 || !cpu.X86.HasFMA {
		return nil, errors.New("this processor lacks AVX, BMI2 or FMA")
	}
	return &Backend{xlen: xlen}, nil
}

// Convention implements region.Target.
func (*Backend) Convention() *region.Assignment { return convention }

// CanSelect implements region.Target.
func (*Backend) CanSelect(in *isa.Inst) bool { return selectorOf(in) != nil }

// Start implements native.Backend.
func (b *Backend) Start(layout *state.Layout, arena uintptr, exits *native.ExitTable) ([]byte, *native.JumpTable) {
	b.cpu, b.compiler.cpu, b.exits = layout.CPU, layout.CPU, exits
	b.stubs = emitStubs(&b.compiler.Assembler)
	b.scratch = (*scratch)(unsafe.Pointer(&layout.Scratch[0]))
	b.scratch.init(arena, &b.stubs)
	return b.compiler.Finish(), &b.scratch.jumps
}

// Generate implements native.Backend.
func (b *Backend) Generate(r *region.Region, number int) native.Object {
	return b.compiler.compile(r, number)
}

// Relocate implements native.Backend.
func (b *Backend) Relocate(offset int) []byte {
	c := &b.compiler
	c.BindAt(c.exitStub, b.stubs.exit-offset)
	c.BindAt(c.missStub, b.stubs.miss-offset)
	c.BindAt(c.lookupStub, b.stubs.lookup-offset)
	return c.Finish()
}

// Patch implements native.Backend. A link is identified by the end of its jump or
// call, whose last four bytes are the displacement.
func (b *Backend) Patch(link, target int) (offset int, code []byte) {
	x86.Retarget(b.patch[:], target-link)
	return link - len(b.patch), b.patch[:]
}
