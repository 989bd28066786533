package amd64

import (
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// A selector emits the host code of one instruction. It may use the temporaries,
// but must call claimRDX before it writes rdx. The selector of an integer
// instruction must never exit. Any other may leave hard cases to slowPath.
type selector func(c *compiler, in *region.Inst)

// selectorOf returns an instruction's selector, or nil if the hart must perform it.
func selectorOf(in *isa.Inst) selector {
	if in.Op == isa.GenericInt || in.Op == isa.GenericFloat {
		return genericSelectors[ext.RowOf(in).Name]
	}
	return selectors[in.Op]
}

// These name the arguments that choose between signed and unsigned operands.
const signed, unsigned = true, false

// selectors holds the selector of each operation that has one. Jumps and branches
// are not here, because they end a node: see emitEnding.
var selectors = [isa.NumOps]selector{
	isa.Add:  alu(x86.ADD),
	isa.Sub:  alu(x86.SUB),
	isa.Xor:  alu(x86.XOR),
	isa.Or:   alu(x86.OR),
	isa.And:  alu(x86.AND),
	isa.Sll:  shift(x86.SHL),
	isa.Srl:  shift(x86.SHR),
	isa.Sra:  shift(x86.SAR),
	isa.Slt:  setIf(x86.Less),
	isa.Sltu: setIf(x86.Below),

	isa.Mul:    multiply,
	isa.Mulh:   multiplyHigh(signed, signed),
	isa.Mulhsu: multiplyHigh(signed, unsigned),
	isa.Mulhu:  multiplyHigh(unsigned, unsigned),
	isa.Div:    divide(signed, quotient),
	isa.Divu:   divide(unsigned, quotient),
	isa.Rem:    divide(signed, remainder),
	isa.Remu:   divide(unsigned, remainder),

	isa.Load:   loadSigned,
	isa.Loadu:  loadUnsigned,
	isa.Store:  store,
	isa.FLoad:  loadFloat,
	isa.FStore: storeFloat,

	isa.FAdd:   floatArithmetic(x86.VADDSS),
	isa.FSub:   floatArithmetic(x86.VSUBSS),
	isa.FMul:   floatArithmetic(x86.VMULSS),
	isa.FDiv:   floatArithmetic(x86.VDIVSS),
	isa.FSqrt:  squareRoot,
	isa.FMadd:  fusedMultiplyAdd(x86.VFMADD231SS),
	isa.FMsub:  fusedMultiplyAdd(x86.VFMSUB231SS),
	isa.FNmsub: fusedMultiplyAdd(x86.VFNMADD231SS), // The host's N negates only the product.
	isa.FNmadd: fusedMultiplyAdd(x86.VFNMSUB231SS),
	isa.FSgnj:  copySign,
	isa.FSgnjn: copyNegatedSign,
	isa.FSgnjx: xorSign,
	isa.FMin:   minMax(x86.VMINSS),
	isa.FMax:   minMax(x86.VMAXSS),
	isa.FEq:    compareFloats(x86.CmpEQ),
	isa.FLt:    compareFloats(x86.CmpLT),
	isa.FLe:    compareFloats(x86.CmpLE),
	isa.FClass: classify,

	isa.FCvtFloat:  convertFormat,
	isa.FCvtToW:    convertToInteger,
	isa.FCvtToWU:   convertToInteger,
	isa.FCvtToL:    convertToInteger,
	isa.FCvtToLU:   convertToInteger,
	isa.FCvtFromW:  convertFromInteger,
	isa.FCvtFromWU: convertFromInteger,
	isa.FCvtFromL:  convertFromInteger,
	isa.FCvtFromLU: convertFromInteger,
	isa.FMvToX:     moveToInteger,
	isa.FMvFromX:   moveFromInteger,

	isa.Lr:      loadReserved,
	isa.Sc:      storeConditional,
	isa.AmoSwap: amoSwap,
	isa.AmoAdd:  amoALU(x86.ADD),
	isa.AmoXor:  amoALU(x86.XOR),
	isa.AmoAnd:  amoALU(x86.AND),
	isa.AmoOr:   amoALU(x86.OR),
	isa.AmoMin:  amoKeepOldIf(x86.Greater),
	isa.AmoMax:  amoKeepOldIf(x86.Less),
	isa.AmoMinu: amoKeepOldIf(x86.Above),
	isa.AmoMaxu: amoKeepOldIf(x86.Below),

	isa.Csrrw: accessCSR(writeBits),
	isa.Csrrs: accessCSR(setBits),
	isa.Csrrc: accessCSR(clearBits),
}
