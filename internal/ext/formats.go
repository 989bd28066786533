package decode

import "github.com/rvsim-project/rvsim/internal/isa"

// The operands and formats of the 32-bit instructions, in assembly order.
var (
	rd, rs1, rs2     = reg(roleRd, 7), reg(roleRs1, 15), reg(roleRs2, 20)
	frd, frs1, frs2  = float(rd), float(rs1), float(rs2)
	frs3             = float(reg(roleRs3, 27))
	base             = reg(roleBase, 15)
	rm               = unsigned(roleRM, slice{14, 12, 0})
	ordering         = unsigned(roleOrdering, slice{26, 25, 0})
	csrNumber        = unsigned(roleCSR, slice{31, 20, 0})
	offsetI, offsetS = signed(roleOffset, slice{31, 20, 0}), signed(roleOffset, slice{31, 25, 5}, slice{11, 7, 0})

	typeR      = operands{rd, rs1, rs2}
	typeI      = operands{rd, rs1, signed(roleImm, slice{31, 20, 0})}
	typeShift5 = operands{rd, rs1, unsigned(roleShamt, slice{24, 20, 0})}
	typeShift6 = operands{rd, rs1, unsigned(roleShamt, slice{25, 20, 0})}
	typeU      = operands{rd, signed(roleUpper, slice{31, 12, 12})}
	typeJ      = operands{rd, signed(roleTarget, slice{31, 31, 20}, slice{30, 21, 1}, slice{20, 20, 11}, slice{19, 12, 12})}
	typeB      = operands{rs1, rs2, signed(roleTarget, slice{31, 31, 12}, slice{30, 25, 5}, slice{11, 8, 1}, slice{7, 7, 11})}
	typeLoad   = operands{rd, offsetI, base}
	typeStore  = operands{rs2, offsetS, base}
	typeFence  = operands{unsigned(roleFence, slice{31, 20, 0}, slice{19, 15, 12}, slice{11, 7, 17})}
	typeSfence = operands{rs1, rs2}
	typeCSR    = operands{rd, csrNumber, rs1}
	typeCSRI   = operands{rd, csrNumber, unsigned(roleImm, slice{19, 15, 0})}
	typeLR     = operands{rd, base, ordering}
	typeAMO    = operands{rd, rs2, base, ordering}

	typeFLoad    = operands{frd, offsetI, base}
	typeFStore   = operands{frs2, offsetS, base}
	typeFFused   = operands{frd, frs1, frs2, frs3, rm}
	typeFArith   = operands{frd, frs1, frs2, rm}
	typeFUnary   = operands{frd, frs1, rm}
	typeFExact   = operands{frd, frs1, frs2}
	typeFCompare = operands{rd, frs1, frs2}
	typeFToInt   = operands{rd, frs1, rm}
	typeFFromInt = operands{frd, rs1, rm}
	typeFToX     = operands{rd, frs1}
	typeFFromX   = operands{frd, rs1}
)

// The operands and formats of the compressed instructions.
var (
	cRdRs1, cRs2         = reg(roleRdRs1, 7), reg(roleRs2, 2)
	cRdPrime, cRs2Prime  = prime(roleRd, 2), prime(roleRs2, 2)
	cRdRs1Prime, cBase   = prime(roleRdRs1, 7), prime(roleBase, 7)
	cBaseSP, cLink       = implied(roleBase, isa.SP), implied(roleRd, isa.RA)
	cImm                 = signed(roleImm, slice{12, 12, 5}, slice{6, 2, 0})
	cShamt5              = unsigned(roleShamt, slice{6, 2, 0})
	cShamt6              = unsigned(roleShamt, slice{12, 12, 5}, slice{6, 2, 0})
	cOffsetW             = unsigned(roleOffset, slice{12, 10, 3}, slice{6, 6, 2}, slice{5, 5, 6})
	cOffsetD             = unsigned(roleOffset, slice{12, 10, 3}, slice{6, 5, 6})
	cOffsetLWSP          = unsigned(roleOffset, slice{12, 12, 5}, slice{6, 4, 2}, slice{3, 2, 6})
	cOffsetLDSP          = unsigned(roleOffset, slice{12, 12, 5}, slice{6, 5, 3}, slice{4, 2, 6})
	cOffsetSWSP          = unsigned(roleOffset, slice{12, 9, 2}, slice{8, 7, 6})
	cOffsetSDSP          = unsigned(roleOffset, slice{12, 10, 3}, slice{9, 7, 6})
	cJumpTarget          = signed(roleTarget, slice{12, 12, 11}, slice{11, 11, 4}, slice{10, 9, 8}, slice{8, 8, 10}, slice{7, 7, 6}, slice{6, 6, 7}, slice{5, 3, 1}, slice{2, 2, 5})
	cBranchTarget        = signed(roleTarget, slice{12, 12, 8}, slice{11, 10, 3}, slice{6, 5, 6}, slice{4, 3, 1}, slice{2, 2, 5})
	cAddi4spn, cAddi16sp = unsigned(roleImm, slice{12, 11, 4}, slice{10, 7, 6}, slice{6, 6, 2}, slice{5, 5, 3}),
		signed(roleImm, slice{12, 12, 9}, slice{6, 6, 4}, slice{5, 5, 6}, slice{4, 3, 7}, slice{2, 2, 5})

	typeCA = operands{cRdRs1Prime, cRs2Prime}
	typeCB = operands{prime(roleRs1, 7), cBranchTarget}
)
