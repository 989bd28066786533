package closure

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// operands is what a closure holds of one instruction.
type operands struct {
	// imm is the immediate. For lui and auipc it is the result, and for a jump it is
	// the return address.
	imm uint64
	// offset is the immediate of an indirect jump.
	offset int16
	// index is the instruction's position in its block, which is also the exit that
	// leaves it to the hart.
	index        Exit
	rd, rs1, rs2 isa.Reg
	template     template
}

// A template identifies the code that performs an instruction. Instructions that
// do the same to their operands, such as ld and fld, share one.
//
// The zero value is templateInterpret, which leaves the instruction to the hart. So
// an operation that the generator does not know is slow, but correct.
type template uint8

func templateOf(in *isa.Inst) template {
	byWidth := &templates[in.Op]
	if int(in.Width) >= len(byWidth) {
		return templateInterpret
	}
	return byWidth[in.Width]
}

// operandsOf returns the operands of a block's instructions, in memory that the
// next call reuses. The last element always has a template that ends a block.
func (t *Tier) operandsOf(b *Block) []operands {
	list, pc := t.scratch[:0], b.PC
	for i := range b.Insts {
		in := &b.Insts[i]
		o := operands{imm: uint64(in.Imm), index: Exit(i), rd: in.Rd, rs1: in.Rs1, rs2: in.Rs2, template: templateOf(in)}
		if o.rd == isa.Zero {
			o.rd = state.Sink
		}
		if in.Op == isa.Lui || in.Op == isa.Auipc {
			o.imm = code.Constant(in, pc)
		}
		list = append(list, o)
		pc += in.Size()
	}
	last, returnAddress := &list[len(list)-1], code.Canonical(b.End, t.xlen)
	switch b.Ending {
	case code.Falls:
		list = append(list, operands{template: templateJump, rd: state.Sink})
	case code.Interpreted:
		last.template = templateInterpret
	case code.Jumps: // The instruction may be a jalr whose target is known.
		last.template, last.imm = templateJump, returnAddress
	case code.Indirect:
		last.offset, last.imm = int16(last.imm), returnAddress
	case code.Branches: // The block's links hold the targets.
	}
	return list
}
