package ext

// These are the operands and formats that several extensions use. The others are
// in the file of their extension.
var (
	rd, rs1, rs2 = reg(RoleRd, 7), reg(RoleRs1, 15), reg(RoleRs2, 20)
	base         = reg(RoleBase, 15)
	offsetI      = signed(RoleOffset, slice{31, 20, 0})
	offsetS      = signed(RoleOffset, slice{31, 25, 5}, slice{11, 7, 0})

	typeR      = Format{rd, rs1, rs2}
	typeI      = Format{rd, rs1, signed(RoleImm, slice{31, 20, 0})}
	typeShift5 = Format{rd, rs1, unsigned(RoleShamt, slice{24, 20, 0})}
	typeShift6 = Format{rd, rs1, unsigned(RoleShamt, slice{25, 20, 0})}
	typeU      = Format{rd, signed(RoleUpper, slice{31, 12, 12})}
	typeJ      = Format{rd, signed(RoleTarget, slice{31, 31, 20}, slice{30, 21, 1}, slice{20, 20, 11}, slice{19, 12, 12})}
	typeB      = Format{rs1, rs2, signed(RoleTarget, slice{31, 31, 12}, slice{30, 25, 5}, slice{11, 8, 1}, slice{7, 7, 11})}
	typeLoad   = Format{rd, offsetI, base}
	typeStore  = Format{rs2, offsetS, base}
)
