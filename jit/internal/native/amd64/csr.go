package amd64

// This file selects instructions for the CSRs that have a state.Cell, which are
// those of trap handlers and critical sections. An access to any other is Opaque.
// Each ends its block, so nothing relies on rdx afterwards.

import (
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// A csrAction is what a CSR instruction does with its operand.
type csrAction uint8

const (
	writeBits csrAction = iota
	setBits
	clearBits
)

func accessCSR(action csrAction) selector {
	return func(c *compiler, in *region.Inst) {
		cell := c.node.Block.Cell
		field := inCPU(uintptr(unsafe.Pointer(cell.Field)) - uintptr(unsafe.Pointer(c.cpu)))
		c.OpImm(x86.CMP, 1, atPrivilege, int32(cell.Privilege))
		c.Jcc(x86.Below, c.slowPath())
		if cell.Enable != 0 {
			c.accessStatus(in, action, cell, field)
		} else {
			c.accessPlainCSR(in, action, cell, field)
		}
		c.commit(in.Rd, rax)
	}
}

// csrOperand puts a CSR instruction's operand in rdx.
func (c *compiler) csrOperand(in *region.Inst) {
	if in.Rs1 == isa.Zero {
		c.MovImm(rdx, uint64(in.Imm))
	} else {
		c.load(rdx, in.Rs1)
	}
}

// accessPlainCSR leaves the old value in rax. The cell's masks clear only low bits,
// so a sign-extended immediate can stand for each.
func (c *compiler) accessPlainCSR(in *region.Inst, action csrAction, cell *state.Cell, field x86.Operand) {
	c.Mov(c.xsize, rax, field)
	c.OpImm(x86.AND, c.xsize, x86.R(rax), int32(cell.Mask))
	if !in.WritesCSR() {
		return
	}
	// Compute the new value in rdx.
	c.csrOperand(in)
	switch action {
	case writeBits:
	case setBits:
		c.Op(x86.OR, c.xsize, rdx, x86.R(rax))
	case clearBits:
		c.OpImm(x86.XOR, c.xsize, x86.R(rdx), -1)
		c.Op(x86.AND, c.xsize, rdx, x86.R(rax))
	}
	c.OpImm(x86.AND, c.xsize, x86.R(rdx), int32(cell.Writable))
	c.Store(c.xsize, field, rdx)
}

// accessStatus is accessPlainCSR for a view of mstatus. It takes the slow path
// unless at most the interrupt-enable bit changes, and no interrupt can follow.
func (c *compiler) accessStatus(in *region.Inst, action csrAction, cell *state.Cell, field x86.Operand) {
	// SD is set if FS is Dirty. FloatReady implies that, but its absence proves nothing.
	dirty := c.mode&state.FloatReady != 0
	if !dirty {
		c.Mov(4, rax, field)
		c.OpImm(x86.XOR, 4, x86.R(rax), -1)
		c.TestImm(4, x86.R(rax), state.FS)
		c.Jcc(x86.Equal, c.slowPath())
	}
	if action != clearBits && in.WritesCSR() {
		c.Mov(8, rax, atMip)
		c.Op(x86.OR, 8, rax, atLines)
		c.Test(8, atMie, rax)
		c.Jcc(x86.NotEqual, c.slowPath())
	}
	c.MovImm(rax, cell.Mask)
	c.Op(x86.AND, c.xsize, rax, field)
	if dirty {
		sd := uint64(1) << (8*c.xsize - 1)
		c.MovImm(rdx, sd)
		c.Op(x86.OR, c.xsize, rax, x86.R(rdx))
	}
	if !in.WritesCSR() {
		return
	}
	// Compute in rdx the bits that would change.
	c.csrOperand(in)
	switch action {
	case writeBits:
		c.Op(x86.XOR, c.xsize, rdx, x86.R(rax))
	case setBits:
		c.Op(x86.OR, c.xsize, rdx, x86.R(rax))
		c.Op(x86.XOR, c.xsize, rdx, x86.R(rax))
	case clearBits:
		c.Op(x86.AND, c.xsize, rdx, x86.R(rax))
	}
	c.TestImm(c.xsize, x86.R(rdx), ^int32(cell.Enable))
	c.Jcc(x86.NotEqual, c.slowPath())
	c.OpTo(x86.XOR, 4, field, rdx)
}
