package isa

// Op names an operation that a translator or a tool treats specially, whatever
// its width and encoding. Any other instruction has one of the generic
// operations, and only its row in package ext knows what it does.
type Op uint8

// The operations. Released programs can see their values, so add new ones at the
// end. Nothing may depend on their order.
const (
	Illegal Op = iota

	Add
	Sub
	Sll
	Srl
	Sra
	Slt
	Sltu
	Xor
	Or
	And
	Mul
	Mulh
	Mulhsu
	Mulhu
	Div
	Divu
	Rem
	Remu
	Lui
	Auipc
	Fence

	Jal
	Jalr
	Beq
	Bne
	Blt
	Bge
	Bltu
	Bgeu

	Load
	Loadu
	Store
	FLoad
	FStore

	FAdd
	FSub
	FMul
	FDiv
	FSqrt
	FMadd
	FMsub
	FNmsub
	FNmadd
	FSgnj
	FSgnjn
	FSgnjx
	FMin
	FMax
	FEq
	FLt
	FLe
	FClass
	FCvtFloat // converts from the other format to that of Width
	FCvtToW
	FCvtToWU
	FCvtToL
	FCvtToLU
	FCvtFromW
	FCvtFromWU
	FCvtFromL
	FCvtFromLU
	FMvToX
	FMvFromX

	Lr
	Sc
	AmoSwap
	AmoAdd
	AmoXor
	AmoAnd
	AmoOr
	AmoMin
	AmoMax
	AmoMinu
	AmoMaxu

	Csrrw
	Csrrs
	Csrrc

	Ecall
	Ebreak
	Uret
	Sret
	Mret
	Wfi
	SfenceVma

	GenericInt   // the row has a pure integer function
	GenericFloat // the row has a floating-point function
	GenericHart  // the row has a function that acts on the hart

	NumOps
)

// A property is a fact about an operation that allows a translator to optimise it.
type property uint16

const (
	integer property = 1 << iota
	jump
	branch
	load
	store
	float
	atomic
	csr
	trapReturn
	system
	arithmetic
	commutative
	cheap
	division
	floatFormat
)

// These combinations of properties keep the table short.
const (
	simpleOp   = integer | arithmetic | cheap
	highMulOp  = integer | arithmetic
	divisionOp = integer | arithmetic | division
	floatOp    = float | floatFormat
)

// properties is indexed by operation. One that is not listed has none.
var properties = [1 << 8]property{
	Add: simpleOp | commutative, Sub: simpleOp, Mul: simpleOp | commutative,
	Xor: simpleOp | commutative, Or: simpleOp | commutative, And: simpleOp | commutative,
	Sll: simpleOp, Srl: simpleOp, Sra: simpleOp, Slt: simpleOp, Sltu: simpleOp,
	Mulh: highMulOp, Mulhsu: highMulOp, Mulhu: highMulOp,
	Div: divisionOp, Divu: divisionOp, Rem: divisionOp, Remu: divisionOp,
	Lui: integer | cheap, Auipc: integer, Fence: integer,
	GenericInt: integer,

	Jal: jump, Jalr: jump,
	Beq: branch, Bne: branch, Blt: branch, Bge: branch, Bltu: branch, Bgeu: branch,

	Load: load, Loadu: load, Store: store, FLoad: floatOp | load, FStore: floatOp | store,

	FAdd: floatOp, FSub: floatOp, FMul: floatOp, FDiv: floatOp, FSqrt: floatOp,
	FMadd: floatOp, FMsub: floatOp, FNmsub: floatOp, FNmadd: floatOp,
	FSgnj: floatOp, FSgnjn: floatOp, FSgnjx: floatOp, FMin: floatOp, FMax: floatOp,
	FEq: floatOp, FLt: floatOp, FLe: floatOp, FClass: floatOp, FCvtFloat: floatOp,
	FCvtToW: floatOp, FCvtToWU: floatOp, FCvtToL: floatOp, FCvtToLU: floatOp,
	FCvtFromW: floatOp, FCvtFromWU: floatOp, FCvtFromL: floatOp, FCvtFromLU: floatOp,
	FMvToX: floatOp, FMvFromX: floatOp,
	GenericFloat: float,

	Lr: atomic, Sc: atomic, AmoSwap: atomic, AmoAdd: atomic, AmoXor: atomic, AmoAnd: atomic, AmoOr: atomic,
	AmoMin: atomic, AmoMax: atomic, AmoMinu: atomic, AmoMaxu: atomic,

	Csrrw: csr, Csrrs: csr, Csrrc: csr,

	Ecall: system, Ebreak: system, Wfi: system, SfenceVma: system,
	Uret: system | trapReturn, Sret: system | trapReturn, Mret: system | trapReturn,
}

func (op Op) has(anyOf property) bool { return properties[op]&anyOf != 0 }

// IsInteger reports whether op only computes an x register.
func (op Op) IsInteger() bool { return op.has(integer) }

// IsControl reports whether op is a jump or a branch.
func (op Op) IsControl() bool { return op.has(jump | branch) }

// IsBranch reports whether op is a conditional branch.
func (op Op) IsBranch() bool { return op.has(branch) }

// IsAccess reports whether op is a plain load or store.
func (op Op) IsAccess() bool { return op.has(load | store) }

// IsStore reports whether op is a plain store.
func (op Op) IsStore() bool { return op.has(store) }

// IsFloat reports whether op needs the floating-point unit.
func (op Op) IsFloat() bool { return op.has(float) }

// IsAtomic reports whether op is lr, sc or an atomic memory operation.
func (op Op) IsAtomic() bool { return op.has(atomic) }

// IsCSR reports whether op is a CSR instruction.
func (op Op) IsCSR() bool { return op.has(csr) }

// The queries below are not methods, because released programs would see those.

// IsTrapReturn reports whether op is an xRET instruction.
func IsTrapReturn(op Op) bool { return op.has(trapReturn) }

// IsSystem reports whether op traps, returns from a trap, waits or changes
// mappings, so that translated code can seldom go on after it.
func IsSystem(op Op) bool { return op.has(system) }

// IsArithmetic reports whether op is a two-operand operation of I or M. With a
// Width of 4, it reads only its operands' low words and sign-extends its result.
func IsArithmetic(op Op) bool { return op.has(arithmetic) }

// Commutes reports whether op's two operands may be exchanged.
func Commutes(op Op) bool { return op.has(commutative) }

// IsCheap reports whether op computes an x register in about one host
// instruction, from registers and an immediate alone.
func IsCheap(op Op) bool { return op.has(cheap) }

// IsDivision reports whether op computes an integer quotient or remainder.
func IsDivision(op Op) bool { return op.has(division) }

// HasFloatFormat reports whether op is an operation of F or D, whose Width tells
// singles from doubles.
func HasFloatFormat(op Op) bool { return op.has(floatFormat) }

// integerFormats holds the integer side of each conversion.
var integerFormats = [1 << 8]struct {
	bits   uint8
	signed bool
}{
	FCvtToW: {32, true}, FCvtToWU: {32, false}, FCvtToL: {64, true}, FCvtToLU: {64, false},
	FCvtFromW: {32, true}, FCvtFromWU: {32, false}, FCvtFromL: {64, true}, FCvtFromLU: {64, false},
}

// IntegerFormat returns the integer side of a conversion to or from floating
// point. Any other operation has no bits.
func (op Op) IntegerFormat() (bits int, signed bool) {
	format := integerFormats[op]
	return int(format.bits), format.signed
}
