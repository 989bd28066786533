package ext

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
)

// C has the compressed instructions. Each needs the extension of its expansion
// too. The encoding of c.addi16sp is also one of c.lui, and the earlier row wins.
var C = &Extension{
	Name: "c", Version: "2.0", Letter: param.C,
	Parts: []Part{{Name: "zca"}, {Name: "zcd", Implies: []string{"d"}}, {Name: "zcf", XLEN: 32, Implies: []string{"f"}}},
	Insts: []Inst{
		{Name: "c.addi4spn", Match: 0x0000, Format: Format{cRdPrime, implied(RoleRs1, isa.SP), nonzero(cAddi4spn)}, Expands: "addi"},
		{Name: "c.fld", Match: 0x2000, Format: Format{float(cRdPrime), cOffsetD, cBase}, Expands: "fld"},
		{Name: "c.lw", Match: 0x4000, Format: Format{cRdPrime, cOffsetW, cBase}, Expands: "lw"},
		{Name: "c.flw", Match: 0x6000, Format: Format{float(cRdPrime), cOffsetW, cBase}, XLEN: 32, Expands: "flw"},
		{Name: "c.ld", Match: 0x6000, Format: Format{cRdPrime, cOffsetD, cBase}, XLEN: 64, Expands: "ld"},
		{Name: "c.fsd", Match: 0xa000, Format: Format{float(cRs2Prime), cOffsetD, cBase}, Expands: "fsd"},
		{Name: "c.sw", Match: 0xc000, Format: Format{cRs2Prime, cOffsetW, cBase}, Expands: "sw"},
		{Name: "c.fsw", Match: 0xe000, Format: Format{float(cRs2Prime), cOffsetW, cBase}, XLEN: 32, Expands: "fsw"},
		{Name: "c.sd", Match: 0xe000, Format: Format{cRs2Prime, cOffsetD, cBase}, XLEN: 64, Expands: "sd"},

		{Name: "c.addi", Match: 0x0001, Format: Format{cRdRs1, cImm}, Expands: "addi"},
		{Name: "c.jal", Match: 0x2001, Format: Format{cLink, cJumpTarget}, XLEN: 32, Expands: "jal"},
		{Name: "c.addiw", Match: 0x2001, Format: Format{nonzero(cRdRs1), cImm}, XLEN: 64, Expands: "addiw"},
		{Name: "c.li", Match: 0x4001, Format: Format{rd, cImm}, Expands: "addi"},
		{Name: "c.addi16sp", Match: 0x6101, Format: Format{implied(RoleRdRs1, isa.SP), nonzero(cAddi16sp)}, Expands: "addi"},
		{Name: "c.lui", Match: 0x6001, Format: Format{rd, nonzero(signed(RoleUpper, slice{12, 12, 17}, slice{6, 2, 12}))}, Expands: "lui"},
		{Name: "c.srli", Match: 0x8001, Format: Format{cRdRs1Prime, cShamt5}, XLEN: 32, Expands: "srli"},
		{Name: "c.srli", Match: 0x8001, Format: Format{cRdRs1Prime, cShamt6}, XLEN: 64, Expands: "srli"},
		{Name: "c.srai", Match: 0x8401, Format: Format{cRdRs1Prime, cShamt5}, XLEN: 32, Expands: "srai"},
		{Name: "c.srai", Match: 0x8401, Format: Format{cRdRs1Prime, cShamt6}, XLEN: 64, Expands: "srai"},
		{Name: "c.andi", Match: 0x8801, Format: Format{cRdRs1Prime, cImm}, Expands: "andi"},
		{Name: "c.sub", Match: 0x8c01, Format: typeCA, Expands: "sub"},
		{Name: "c.xor", Match: 0x8c21, Format: typeCA, Expands: "xor"},
		{Name: "c.or", Match: 0x8c41, Format: typeCA, Expands: "or"},
		{Name: "c.and", Match: 0x8c61, Format: typeCA, Expands: "and"},
		{Name: "c.subw", Match: 0x9c01, Format: typeCA, XLEN: 64, Expands: "subw"},
		{Name: "c.addw", Match: 0x9c21, Format: typeCA, XLEN: 64, Expands: "addw"},
		{Name: "c.j", Match: 0xa001, Format: Format{cJumpTarget}, Expands: "jal"},
		{Name: "c.beqz", Match: 0xc001, Format: typeCB, Expands: "beq"},
		{Name: "c.bnez", Match: 0xe001, Format: typeCB, Expands: "bne"},

		{Name: "c.slli", Match: 0x0002, Format: Format{cRdRs1, cShamt5}, XLEN: 32, Expands: "slli"},
		{Name: "c.slli", Match: 0x0002, Format: Format{cRdRs1, cShamt6}, XLEN: 64, Expands: "slli"},
		{Name: "c.fldsp", Match: 0x2002, Format: Format{frd, cOffsetLDSP, cBaseSP}, Expands: "fld"},
		{Name: "c.lwsp", Match: 0x4002, Format: Format{nonzero(rd), cOffsetLWSP, cBaseSP}, Expands: "lw"},
		{Name: "c.flwsp", Match: 0x6002, Format: Format{frd, cOffsetLWSP, cBaseSP}, XLEN: 32, Expands: "flw"},
		{Name: "c.ldsp", Match: 0x6002, Format: Format{nonzero(rd), cOffsetLDSP, cBaseSP}, XLEN: 64, Expands: "ld"},
		{Name: "c.jr", Match: 0x8002, Format: Format{nonzero(reg(RoleRs1, 7))}, Expands: "jalr"},
		{Name: "c.mv", Match: 0x8002, Format: Format{rd, nonzero(cRs2)}, Expands: "add"},
		{Name: "c.ebreak", Match: 0x9002, Expands: "ebreak"},
		{Name: "c.jalr", Match: 0x9002, Format: Format{cLink, nonzero(reg(RoleRs1, 7))}, Expands: "jalr"},
		{Name: "c.add", Match: 0x9002, Format: Format{cRdRs1, nonzero(cRs2)}, Expands: "add"},
		{Name: "c.fsdsp", Match: 0xa002, Format: Format{float(cRs2), cOffsetSDSP, cBaseSP}, Expands: "fsd"},
		{Name: "c.swsp", Match: 0xc002, Format: Format{cRs2, cOffsetSWSP, cBaseSP}, Expands: "sw"},
		{Name: "c.fswsp", Match: 0xe002, Format: Format{float(cRs2), cOffsetSWSP, cBaseSP}, XLEN: 32, Expands: "fsw"},
		{Name: "c.sdsp", Match: 0xe002, Format: Format{cRs2, cOffsetSDSP, cBaseSP}, XLEN: 64, Expands: "sd"},
	},
	Aliases: []Alias{
		{"c.li", "li", []Given{noRs1}},
		{"c.mv", "mv", []Given{noRs1}},
		{"c.j", "j", []Given{noRd}},
		{"c.jr", "jr", []Given{noRd, noOffset}},
		{"c.jalr", "jalr", []Given{{RoleRd, int32(isa.RA)}, noOffset}},
		{"c.beqz", "beqz", []Given{noRs2}},
		{"c.bnez", "bnez", []Given{noRs2}},
	},
}

func init() { register(C) }

var (
	cRdRs1, cRs2        = reg(RoleRdRs1, 7), reg(RoleRs2, 2)
	cRdPrime, cRs2Prime = prime(RoleRd, 2), prime(RoleRs2, 2)
	cRdRs1Prime, cBase  = prime(RoleRdRs1, 7), prime(RoleBase, 7)
	cBaseSP, cLink      = implied(RoleBase, isa.SP), implied(RoleRd, isa.RA)

	cImm      = signed(RoleImm, slice{12, 12, 5}, slice{6, 2, 0})
	cAddi4spn = unsigned(RoleImm, slice{12, 11, 4}, slice{10, 7, 6}, slice{6, 6, 2}, slice{5, 5, 3})
	cAddi16sp = signed(RoleImm, slice{12, 12, 9}, slice{6, 6, 4}, slice{5, 5, 6}, slice{4, 3, 7}, slice{2, 2, 5})
	cShamt5   = unsigned(RoleShamt, slice{6, 2, 0})
	cShamt6   = unsigned(RoleShamt, slice{12, 12, 5}, slice{6, 2, 0})

	cOffsetW    = unsigned(RoleOffset, slice{12, 10, 3}, slice{6, 6, 2}, slice{5, 5, 6})
	cOffsetD    = unsigned(RoleOffset, slice{12, 10, 3}, slice{6, 5, 6})
	cOffsetLWSP = unsigned(RoleOffset, slice{12, 12, 5}, slice{6, 4, 2}, slice{3, 2, 6})
	cOffsetLDSP = unsigned(RoleOffset, slice{12, 12, 5}, slice{6, 5, 3}, slice{4, 2, 6})
	cOffsetSWSP = unsigned(RoleOffset, slice{12, 9, 2}, slice{8, 7, 6})
	cOffsetSDSP = unsigned(RoleOffset, slice{12, 10, 3}, slice{9, 7, 6})

	cJumpTarget = signed(RoleTarget, slice{12, 12, 11}, slice{11, 11, 4}, slice{10, 9, 8}, slice{8, 8, 10},
		slice{7, 7, 6}, slice{6, 6, 7}, slice{5, 3, 1}, slice{2, 2, 5})
	cBranchTarget = signed(RoleTarget, slice{12, 12, 8}, slice{11, 10, 3}, slice{6, 5, 6}, slice{4, 3, 1}, slice{2, 2, 5})

	typeCA = Format{cRdRs1Prime, cRs2Prime}
	typeCB = Format{prime(RoleRs1, 7), cBranchTarget}
)
