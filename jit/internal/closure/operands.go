package jit

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// An op is an instruction's operands, bound for a closure.
type op struct {
	imm          uint64 // of a jump: the return address
	offset       int16  // of an indirect jump
	index        stop   // in the block
	rd, rs1, rs2 isa.Reg
	kind         kind
}

// A kind is one meaning. Several instructions may share it.
type kind uint8

// operands returns a block's ops in space that the next call reuses.
func (e *Engine) operands(b *block) []op {
	ops, pc := e.ops[:0], b.PC
	for i := range b.Insts {
		in := &b.Insts[i]
		o := op{imm: uint64(in.Imm), index: stop(i), rd: in.Rd, rs1: in.Rs1, rs2: in.Rs2, kind: kinds[in.Op][in.Width]}
		if o.rd == isa.Zero {
			o.rd = state.Sink
		}
		if in.Op == isa.Lui || in.Op == isa.Auipc {
			o.imm = code.Constant(in, pc)
		}
		ops, pc = append(ops, o), pc+in.Size()
	}
	switch last, returnAddress := &ops[len(ops)-1], code.Canonical(b.End, e.params.XLEN); b.Ending {
	case code.Falls:
		ops = append(ops, op{kind: kindJump, rd: state.Sink})
	case code.Interpreted:
		last.kind = kindGeneral
	case code.Jumps:
		last.kind, last.imm = kindJump, returnAddress
	case code.Indirect:
		last.offset, last.imm = int16(last.imm), returnAddress
	case code.Branches:
	}
	return ops
}
