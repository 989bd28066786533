package native

// This file selects instructions for the CSR accesses of trap handlers and
// critical sections. All others are the hart's.

import (
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

func (c *compiler) csr(op *region.Op, toHart x86.Label) {
	cell := c.node.Block.Cell
	field := inCPU(uintptr(unsafe.Pointer(cell.Field)) - uintptr(unsafe.Pointer(c.cpu)))
	c.OpImm(x86.CMP, 1, atPrivilege, int32(cell.Privilege))
	c.Jcc(x86.Below, toHart)
	if cell.Enable != 0 {
		c.status(op, cell, field, toHart)
	} else {
		c.plainCSR(op, cell, field)
	}
	c.commit(op.Rd, value)
}

// operand puts a CSR instruction's operand in address.
func (c *compiler) operand(op *region.Op) {
	if op.Rs1 == isa.Zero {
		c.MovImm(address, uint64(op.Imm))
	} else {
		c.load(address, op.Rs1)
	}
}

// plainCSR leaves the old value in value. Its masks clear only low bits.
func (c *compiler) plainCSR(op *region.Op, cell *state.Cell, field x86.Operand) {
	c.Mov(c.size, value, field)
	c.OpImm(x86.AND, c.size, x86.R(value), int32(cell.Mask))
	if !op.WritesCSR() {
		return
	}
	switch c.operand(op); op.Op {
	case isa.Csrrs:
		c.Op(x86.OR, c.size, address, x86.R(value))
	case isa.Csrrc:
		c.OpImm(x86.XOR, c.size, x86.R(address), -1)
		c.Op(x86.AND, c.size, address, x86.R(value))
	}
	c.OpImm(x86.AND, c.size, x86.R(address), int32(cell.Writable))
	c.Store(c.size, field, address)
}

// status is plainCSR for a view of mstatus.
func (c *compiler) status(op *region.Op, cell *state.Cell, field x86.Operand, toHart x86.Label) {
	dirty := c.code.mode&state.FloatReady != 0
	if !dirty { // FS may be Dirty all the same
		c.Mov(4, value, field)
		c.OpImm(x86.XOR, 4, x86.R(value), -1)
		c.TestImm(4, x86.R(value), state.FS)
		c.Jcc(x86.Equal, toHart)
	}
	if op.Op != isa.Csrrc && op.WritesCSR() {
		c.Mov(8, value, atMip)
		c.Op(x86.OR, 8, value, atLines)
		c.Test(8, atMie, value)
		c.Jcc(x86.NotEqual, toHart)
	}
	c.MovImm(value, cell.Mask)
	if c.Op(x86.AND, c.size, value, field); dirty {
		c.MovImm(address, 1<<(8*c.size-1)) // SD
		c.Op(x86.OR, c.size, value, x86.R(address))
	}
	if !op.WritesCSR() {
		return
	}
	// address becomes the bits that would change.
	switch c.operand(op); op.Op {
	case isa.Csrrc:
		c.Op(x86.AND, c.size, address, x86.R(value))
	case isa.Csrrs:
		c.Op(x86.OR, c.size, address, x86.R(value))
		fallthrough
	default:
		c.Op(x86.XOR, c.size, address, x86.R(value))
	}
	c.TestImm(c.size, x86.R(address), ^int32(cell.Enable))
	c.Jcc(x86.NotEqual, toHart)
	c.OpTo(x86.XOR, 4, field, address)
}
