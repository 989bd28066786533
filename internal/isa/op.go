package isa

// Op is what an instruction does, whatever its width and encoding.
type Op uint8

// The operations, grouped so that the predicates below are ranges.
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
	FCvtFloat // to Width from the other format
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

	NumOps
)

// IsInteger reports whether op only computes an x register.
func (op Op) IsInteger() bool { return op >= Add && op <= Fence }

// IsControl reports whether op is a jump or a branch.
func (op Op) IsControl() bool { return op >= Jal && op <= Bgeu }

// IsBranch reports whether op is a conditional branch.
func (op Op) IsBranch() bool { return op >= Beq && op <= Bgeu }

// IsAccess reports whether op is a plain load or store.
func (op Op) IsAccess() bool { return op >= Load && op <= FStore }

// IsStore reports whether op is a plain store.
func (op Op) IsStore() bool { return op == Store || op == FStore }

// IsFloat reports whether op needs the floating-point unit.
func (op Op) IsFloat() bool { return op >= FLoad && op <= FMvFromX }

// IsAtomic reports whether op belongs to the A extension.
func (op Op) IsAtomic() bool { return op >= Lr && op <= AmoMaxu }

// IsCSR reports whether op is a CSR instruction.
func (op Op) IsCSR() bool { return op >= Csrrw && op <= Csrrc }

// IntegerFormat returns the integer side of a conversion to or from floating point.
func (op Op) IntegerFormat() (bits int, signed bool) {
	n := (op - FCvtToW) % 4
	return 32 << (n / 2), n%2 == 0
}
