package ext

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
)

// A has the atomic instructions.
var A = &Extension{
	Name: "a", Version: "2.1", Letter: param.A,
	Parts: []Part{{Name: "zaamo"}, {Name: "zalrsc"}},
	Insts: []Inst{
		{Name: "lr.w", Match: 0x1000202f, Format: typeLR, Width: 4, Op: isa.Lr, Exec: lr},
		{Name: "sc.w", Match: 0x1800202f, Format: typeAMO, Width: 4, Op: isa.Sc, Exec: sc},
		{Name: "amoswap.w", Match: 0x0800202f, Format: typeAMO, Width: 4, Op: isa.AmoSwap, Exec: amo(second)},
		{Name: "amoadd.w", Match: 0x0000202f, Format: typeAMO, Width: 4, Op: isa.AmoAdd, Exec: amo(Add)},
		{Name: "amoxor.w", Match: 0x2000202f, Format: typeAMO, Width: 4, Op: isa.AmoXor, Exec: amo(Xor)},
		{Name: "amoand.w", Match: 0x6000202f, Format: typeAMO, Width: 4, Op: isa.AmoAnd, Exec: amo(And)},
		{Name: "amoor.w", Match: 0x4000202f, Format: typeAMO, Width: 4, Op: isa.AmoOr, Exec: amo(Or)},
		{Name: "amomin.w", Match: 0x8000202f, Format: typeAMO, Width: 4, Op: isa.AmoMin, Exec: amo(minSigned)},
		{Name: "amomax.w", Match: 0xa000202f, Format: typeAMO, Width: 4, Op: isa.AmoMax, Exec: amo(maxSigned)},
		{Name: "amominu.w", Match: 0xc000202f, Format: typeAMO, Width: 4, Op: isa.AmoMinu, Exec: amo(minUnsigned)},
		{Name: "amomaxu.w", Match: 0xe000202f, Format: typeAMO, Width: 4, Op: isa.AmoMaxu, Exec: amo(maxUnsigned)},

		{Name: "lr.d", Match: 0x1000302f, Format: typeLR, XLEN: 64, Width: 8, Op: isa.Lr, Exec: lr},
		{Name: "sc.d", Match: 0x1800302f, Format: typeAMO, XLEN: 64, Width: 8, Op: isa.Sc, Exec: sc},
		{Name: "amoswap.d", Match: 0x0800302f, Format: typeAMO, XLEN: 64, Width: 8, Op: isa.AmoSwap, Exec: amo(second)},
		{Name: "amoadd.d", Match: 0x0000302f, Format: typeAMO, XLEN: 64, Width: 8, Op: isa.AmoAdd, Exec: amo(Add)},
		{Name: "amoxor.d", Match: 0x2000302f, Format: typeAMO, XLEN: 64, Width: 8, Op: isa.AmoXor, Exec: amo(Xor)},
		{Name: "amoand.d", Match: 0x6000302f, Format: typeAMO, XLEN: 64, Width: 8, Op: isa.AmoAnd, Exec: amo(And)},
		{Name: "amoor.d", Match: 0x4000302f, Format: typeAMO, XLEN: 64, Width: 8, Op: isa.AmoOr, Exec: amo(Or)},
		{Name: "amomin.d", Match: 0x8000302f, Format: typeAMO, XLEN: 64, Width: 8, Op: isa.AmoMin, Exec: amo(minSigned)},
		{Name: "amomax.d", Match: 0xa000302f, Format: typeAMO, XLEN: 64, Width: 8, Op: isa.AmoMax, Exec: amo(maxSigned)},
		{Name: "amominu.d", Match: 0xc000302f, Format: typeAMO, XLEN: 64, Width: 8, Op: isa.AmoMinu, Exec: amo(minUnsigned)},
		{Name: "amomaxu.d", Match: 0xe000302f, Format: typeAMO, XLEN: 64, Width: 8, Op: isa.AmoMaxu, Exec: amo(maxUnsigned)},
	},
}

func init() { register(A) }

var (
	ordering = unsigned(RoleOrdering, slice{26, 25, 0})
	typeLR   = Format{rd, base, ordering}
	typeAMO  = Format{rd, rs2, base, ordering}
)

func lr(h *Hart, in *isa.Inst) {
	v, ok := h.LoadReserved(h.R[in.Rs1], in.Width)
	if ok {
		h.Set(in.Rd, SignExtend(v, in.Width))
	}
}

func sc(h *Hart, in *isa.Inst) {
	stored, ok := h.StoreConditional(h.R[in.Rs1], in.Width, h.R[in.Rs2])
	if ok {
		h.Set(in.Rd, oneIf(!stored))
	}
}

// amo returns the atomic memory operation that stores combine(old, x[rs2]).
func amo(combine IntFunc) ExecFunc {
	return func(h *Hart, in *isa.Inst) {
		old, ok := h.Modify(h.R[in.Rs1], in.Width, combine, h.R[in.Rs2])
		if ok {
			h.Set(in.Rd, old)
		}
	}
}

// These functions serve for words too, as sign extension keeps both the signed and the
// unsigned order.

func minSigned(a, b uint64) uint64   { return uint64(min(int64(a), int64(b))) }
func maxSigned(a, b uint64) uint64   { return uint64(max(int64(a), int64(b))) }
func minUnsigned(a, b uint64) uint64 { return min(a, b) }
func maxUnsigned(a, b uint64) uint64 { return max(a, b) }

// second replaces an old value with the operand, as amoswap and csrrw do.
func second(_, b uint64) uint64 { return b }
