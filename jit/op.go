package jit

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
)

// An op is an instruction's operands, bound for a closure.
//
// The methods are small enough to inline, and call nothing, so that a closure
// needs no stack frame. What they cannot do is left to the hart.
type op struct {
	imm          uint64
	rd, rs1, rs2 isa.Reg
	kind         kind
	place
}

// A kind is one meaning. Several instructions may share it.
type kind uint8

func (o *op) a(c *state.CPU) uint64 { return c.R[o.rs1] }
func (o *op) b(c *state.CPU) uint64 { return c.R[o.rs2] + o.imm }

// locate looks a load or store up in the TLB.
func (o *op) locate(c *state.CPU) (entry *state.DataEntry, offset uint64) {
	va := c.R[o.rs1] + o.imm
	entry = &c.Data[state.DataSlot(va)]
	return entry, va - entry.Load
}

// misses reports whether an offset from locate is misaligned or outside the page.
func misses(offset, size uint64) bool { return offset&^(state.PageSize-size) != 0 }
