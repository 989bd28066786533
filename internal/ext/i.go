package ext

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// I is the base integer instruction set.
var I = &Extension{
	Name: "i", Version: "2.1", Letter: param.I, Base: true,
	Insts: []Inst{
		{Name: "lui", Match: 0x00000037, Format: typeU, Op: isa.Lui, Int: Add, Int32: Addw},
		{Name: "auipc", Match: 0x00000017, Format: typeU, Op: isa.Auipc, Exec: auipc},
		{Name: "jal", Match: 0x0000006f, Format: typeJ, Op: isa.Jal, Exec: jal},
		{Name: "jalr", Match: 0x00000067, Format: typeLoad, Op: isa.Jalr, Exec: jalr},

		{Name: "beq", Match: 0x00000063, Format: typeB, Op: isa.Beq, Branch: Beq},
		{Name: "bne", Match: 0x00001063, Format: typeB, Op: isa.Bne, Branch: Bne},
		{Name: "blt", Match: 0x00004063, Format: typeB, Op: isa.Blt, Branch: Blt},
		{Name: "bge", Match: 0x00005063, Format: typeB, Op: isa.Bge, Branch: Bge},
		{Name: "bltu", Match: 0x00006063, Format: typeB, Op: isa.Bltu, Branch: Bltu},
		{Name: "bgeu", Match: 0x00007063, Format: typeB, Op: isa.Bgeu, Branch: Bgeu},

		{Name: "lb", Match: 0x00000003, Format: typeLoad, Width: 1, Op: isa.Load, Exec: load},
		{Name: "lh", Match: 0x00001003, Format: typeLoad, Width: 2, Op: isa.Load, Exec: load},
		{Name: "lw", Match: 0x00002003, Format: typeLoad, Width: 4, Op: isa.Load, Exec: load},
		{Name: "ld", Match: 0x00003003, Format: typeLoad, XLEN: 64, Width: 8, Op: isa.Load, Exec: load},
		{Name: "lbu", Match: 0x00004003, Format: typeLoad, Width: 1, Op: isa.Loadu, Exec: loadUnsigned},
		{Name: "lhu", Match: 0x00005003, Format: typeLoad, Width: 2, Op: isa.Loadu, Exec: loadUnsigned},
		{Name: "lwu", Match: 0x00006003, Format: typeLoad, XLEN: 64, Width: 4, Op: isa.Loadu, Exec: loadUnsigned},
		{Name: "sb", Match: 0x00000023, Format: typeStore, Width: 1, Op: isa.Store, Exec: store},
		{Name: "sh", Match: 0x00001023, Format: typeStore, Width: 2, Op: isa.Store, Exec: store},
		{Name: "sw", Match: 0x00002023, Format: typeStore, Width: 4, Op: isa.Store, Exec: store},
		{Name: "sd", Match: 0x00003023, Format: typeStore, XLEN: 64, Width: 8, Op: isa.Store, Exec: store},

		{Name: "addi", Match: 0x00000013, Format: typeI, Op: isa.Add, Int: Add, Int32: Addw},
		{Name: "slti", Match: 0x00002013, Format: typeI, Op: isa.Slt, Int: Slt},
		{Name: "sltiu", Match: 0x00003013, Format: typeI, Op: isa.Sltu, Int: Sltu},
		{Name: "xori", Match: 0x00004013, Format: typeI, Op: isa.Xor, Int: Xor},
		{Name: "ori", Match: 0x00006013, Format: typeI, Op: isa.Or, Int: Or},
		{Name: "andi", Match: 0x00007013, Format: typeI, Op: isa.And, Int: And},
		{Name: "slli", Match: 0x00001013, Format: typeShift5, XLEN: 32, Op: isa.Sll, Int: Sllw},
		{Name: "slli", Match: 0x00001013, Format: typeShift6, XLEN: 64, Op: isa.Sll, Int: Sll},
		{Name: "srli", Match: 0x00005013, Format: typeShift5, XLEN: 32, Op: isa.Srl, Int: Srlw},
		{Name: "srli", Match: 0x00005013, Format: typeShift6, XLEN: 64, Op: isa.Srl, Int: Srl},
		{Name: "srai", Match: 0x40005013, Format: typeShift5, XLEN: 32, Op: isa.Sra, Int: Sraw},
		{Name: "srai", Match: 0x40005013, Format: typeShift6, XLEN: 64, Op: isa.Sra, Int: Sra},

		{Name: "add", Match: 0x00000033, Format: typeR, Op: isa.Add, Int: Add, Int32: Addw},
		{Name: "sub", Match: 0x40000033, Format: typeR, Op: isa.Sub, Int: Sub, Int32: Subw},
		{Name: "slt", Match: 0x00002033, Format: typeR, Op: isa.Slt, Int: Slt},
		{Name: "sltu", Match: 0x00003033, Format: typeR, Op: isa.Sltu, Int: Sltu},
		{Name: "xor", Match: 0x00004033, Format: typeR, Op: isa.Xor, Int: Xor},
		{Name: "or", Match: 0x00006033, Format: typeR, Op: isa.Or, Int: Or},
		{Name: "and", Match: 0x00007033, Format: typeR, Op: isa.And, Int: And},
		{Name: "sll", Match: 0x00001033, Format: typeR, Op: isa.Sll, Int: Sll, Int32: Sllw},
		{Name: "srl", Match: 0x00005033, Format: typeR, Op: isa.Srl, Int: Srl, Int32: Srlw},
		{Name: "sra", Match: 0x40005033, Format: typeR, Op: isa.Sra, Int: Sra, Int32: Sraw},

		{Name: "addiw", Match: 0x0000001b, Format: typeI, XLEN: 64, Width: 4, Op: isa.Add, Int: Addw},
		{Name: "slliw", Match: 0x0000101b, Format: typeShift5, XLEN: 64, Width: 4, Op: isa.Sll, Int: Sllw},
		{Name: "srliw", Match: 0x0000501b, Format: typeShift5, XLEN: 64, Width: 4, Op: isa.Srl, Int: Srlw},
		{Name: "sraiw", Match: 0x4000501b, Format: typeShift5, XLEN: 64, Width: 4, Op: isa.Sra, Int: Sraw},
		{Name: "addw", Match: 0x0000003b, Format: typeR, XLEN: 64, Width: 4, Op: isa.Add, Int: Addw},
		{Name: "subw", Match: 0x4000003b, Format: typeR, XLEN: 64, Width: 4, Op: isa.Sub, Int: Subw},
		{Name: "sllw", Match: 0x0000103b, Format: typeR, XLEN: 64, Width: 4, Op: isa.Sll, Int: Sllw},
		{Name: "srlw", Match: 0x0000503b, Format: typeR, XLEN: 64, Width: 4, Op: isa.Srl, Int: Srlw},
		{Name: "sraw", Match: 0x4000503b, Format: typeR, XLEN: 64, Width: 4, Op: isa.Sra, Int: Sraw},

		{Name: "fence", Match: 0x0000000f, Format: typeFence, Op: isa.Fence, Exec: doNothing},
		{Name: "ecall", Match: 0x00000073, Op: isa.Ecall, Exec: ecall},
		{Name: "ebreak", Match: 0x00100073, Op: isa.Ebreak, Exec: ebreak},
	},
	Aliases: []Alias{
		{"addi", "nop", []Given{noRd, noRs1, noImm}},
		{"addi", "mv", []Given{noImm}},
		{"addiw", "sext.w", []Given{noImm}},
		{"xori", "not", []Given{{RoleImm, -1}}},
		{"sltiu", "seqz", []Given{{RoleImm, 1}}},
		{"sub", "neg", []Given{noRs1}},
		{"subw", "negw", []Given{noRs1}},
		{"sltu", "snez", []Given{noRs1}},
		{"slt", "sltz", []Given{noRs2}},
		{"slt", "sgtz", []Given{noRs1}},

		{"beq", "beqz", []Given{noRs2}},
		{"bne", "bnez", []Given{noRs2}},
		{"bge", "blez", []Given{noRs1}},
		{"bge", "bgez", []Given{noRs2}},
		{"blt", "bltz", []Given{noRs2}},
		{"blt", "bgtz", []Given{noRs1}},
		{"jal", "j", []Given{noRd}},
		{"jalr", "ret", []Given{noRd, noOffset, {RoleBase, int32(isa.RA)}}},
		{"jalr", "jr", []Given{noRd, noOffset}},
		{"jalr", "jr", []Given{noRd}},
		{"jalr", "jalr", []Given{noOffset}},

		{"fence", "fence", []Given{{RoleFence, 0xff}}},
	},
}

func init() { register(I) }

// fenceFields gathers succ, pred and fm, and above them the reserved rs1 and rd.
var (
	fenceFields = []slice{{31, 20, 0}, {19, 15, 12}, {11, 7, 17}}
	typeFence   = Format{unsigned(RoleFence, fenceFields...)}
)

// The integer functions and the comparisons are exported so that the generated
// closures can inline them. RV32's registers are kept sign-extended, so its
// instructions are the W forms of RV64.

//revive:disable:exported Each is the instruction of that name.

func Add(a, b uint64) uint64  { return a + b }
func Sub(a, b uint64) uint64  { return a - b }
func Sll(a, b uint64) uint64  { return a << (b & 63) }
func Srl(a, b uint64) uint64  { return a >> (b & 63) }
func Sra(a, b uint64) uint64  { return uint64(int64(a) >> (b & 63)) }
func Slt(a, b uint64) uint64  { return oneIf(int64(a) < int64(b)) }
func Sltu(a, b uint64) uint64 { return oneIf(a < b) }
func Xor(a, b uint64) uint64  { return a ^ b }
func Or(a, b uint64) uint64   { return a | b }
func And(a, b uint64) uint64  { return a & b }

func Addw(a, b uint64) uint64 { return word(a + b) }
func Subw(a, b uint64) uint64 { return word(a - b) }
func Sllw(a, b uint64) uint64 { return word(a << (b & 31)) }
func Srlw(a, b uint64) uint64 { return word(uint64(uint32(a) >> (b & 31))) }
func Sraw(a, b uint64) uint64 { return uint64(int32(a) >> (b & 31)) }

func Beq(a, b uint64) bool  { return a == b }
func Bne(a, b uint64) bool  { return a != b }
func Blt(a, b uint64) bool  { return int64(a) < int64(b) }
func Bge(a, b uint64) bool  { return int64(a) >= int64(b) }
func Bltu(a, b uint64) bool { return a < b }
func Bgeu(a, b uint64) bool { return a >= b }

//revive:enable:exported

func oneIf(holds bool) uint64 {
	if holds {
		return 1
	}
	return 0
}

func auipc(h *Hart, in *isa.Inst) { h.Set(in.Rd, h.PC+uint64(in.Imm)) }

func jal(h *Hart, in *isa.Inst)  { jumpAndLink(h, in, h.PC+uint64(in.Imm)) }
func jalr(h *Hart, in *isa.Inst) { jumpAndLink(h, in, h.Address(in)&^1) }

func jumpAndLink(h *Hart, in *isa.Inst, target uint64) {
	ok := h.Jump(target)
	if ok {
		h.Set(in.Rd, h.PC+in.Size())
	}
}

func load(h *Hart, in *isa.Inst) {
	v, ok := h.Load(h.Address(in), in.Width)
	if ok {
		h.Set(in.Rd, SignExtend(v, in.Width))
	}
}

func loadUnsigned(h *Hart, in *isa.Inst) {
	v, ok := h.Load(h.Address(in), in.Width)
	if ok {
		h.Set(in.Rd, v)
	}
}

func store(h *Hart, in *isa.Inst) { h.Store(h.Address(in), in.Width, h.R[in.Rs2]) }

// doNothing is the meaning of a fence, because a hart sees its own accesses in order.
func doNothing(*Hart, *isa.Inst) {}

func ecall(h *Hart, _ *isa.Inst)  { h.Raise(state.EcallFromU+state.Cause(h.Privilege), 0) }
func ebreak(h *Hart, _ *isa.Inst) { h.Raise(state.Breakpoint, h.PC) }
