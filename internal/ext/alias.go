package decode

import "github.com/rvsim-project/rvsim/internal/isa"

// An alias is another spelling of the instruction named of. It applies when
// the given operands have the given values, and leaves those operands out.
type alias struct {
	of, name string
	given    []given
}

type given struct {
	role  role
	value int32
}

var (
	noRd, noRs1, noRs2 = given{roleRd, 0}, given{roleRs1, 0}, given{roleRs2, 0}
	noImm, noOffset    = given{roleImm, 0}, given{roleOffset, 0}
)

// aliases lists the spellings of riscvOVPsim's traces. The first that applies
// wins. A compressed form has its expansion's operands, but not its aliases.
var aliases = []alias{
	{"addi", "nop", []given{noRd, noRs1, noImm}},
	{"addi", "mv", []given{noImm}},
	{"addiw", "sext.w", []given{noImm}},
	{"xori", "not", []given{{roleImm, -1}}},
	{"sltiu", "seqz", []given{{roleImm, 1}}},
	{"sub", "neg", []given{noRs1}},
	{"subw", "negw", []given{noRs1}},
	{"sltu", "snez", []given{noRs1}},
	{"slt", "sltz", []given{noRs2}},
	{"slt", "sgtz", []given{noRs1}},

	{"beq", "beqz", []given{noRs2}},
	{"bne", "bnez", []given{noRs2}},
	{"bge", "blez", []given{noRs1}},
	{"bge", "bgez", []given{noRs2}},
	{"blt", "bltz", []given{noRs2}},
	{"blt", "bgtz", []given{noRs1}},
	{"jal", "j", []given{noRd}},
	{"jalr", "ret", []given{noRd, noOffset, {roleBase, int32(isa.RA)}}},
	{"jalr", "jr", []given{noRd, noOffset}},
	{"jalr", "jr", []given{noRd}},
	{"jalr", "jalr", []given{noOffset}},

	{"csrrs", "frflags", []given{noRs1, {roleCSR, 0x001}}},
	{"csrrs", "frrm", []given{noRs1, {roleCSR, 0x002}}},
	{"csrrs", "frsr", []given{noRs1, {roleCSR, 0x003}}},
	{"csrrs", "rdcycle", []given{noRs1, {roleCSR, 0xc00}}},
	{"csrrs", "rdtime", []given{noRs1, {roleCSR, 0xc01}}},
	{"csrrs", "rdinstret", []given{noRs1, {roleCSR, 0xc02}}},
	{"csrrs", "rdcycleh", []given{noRs1, {roleCSR, 0xc80}}},
	{"csrrs", "rdtimeh", []given{noRs1, {roleCSR, 0xc81}}},
	{"csrrs", "rdinstreth", []given{noRs1, {roleCSR, 0xc82}}},
	{"csrrs", "csrr", []given{noRs1}},
	{"csrrs", "csrs", []given{noRd}},
	{"csrrw", "fsflags", []given{noRd, {roleCSR, 0x001}}},
	{"csrrw", "fsflags", []given{{roleCSR, 0x001}}},
	{"csrrw", "fsrm", []given{noRd, {roleCSR, 0x002}}},
	{"csrrw", "fsrm", []given{{roleCSR, 0x002}}},
	{"csrrw", "fssr", []given{noRd, {roleCSR, 0x003}}},
	{"csrrw", "fssr", []given{{roleCSR, 0x003}}},
	{"csrrw", "csrw", []given{noRd}},
	{"csrrc", "csrc", []given{noRd}},
	{"csrrwi", "csrwi", []given{noRd}},
	{"csrrsi", "csrsi", []given{noRd}},
	{"csrrci", "csrci", []given{noRd}},

	{"fence", "fence", []given{{roleFence, 0xff}}},
	{"fmv.x.w", "fmv.x.s", nil},
	{"fmv.w.x", "fmv.s.x", nil},

	{"c.li", "li", []given{noRs1}},
	{"c.mv", "mv", []given{noRs1}},
	{"c.j", "j", []given{noRd}},
	{"c.jr", "jr", []given{noRd, noOffset}},
	{"c.jalr", "jalr", []given{{roleRd, int32(isa.RA)}, noOffset}},
	{"c.beqz", "beqz", []given{noRs2}},
	{"c.bnez", "bnez", []given{noRs2}},
}

// A roleSet has bit r for role r.
type roleSet uint32

func (s roleSet) has(r role) bool { return s>>r&1 != 0 }

// spell returns the first alias of the instruction called name that fits in,
// and the operands that it leaves out.
func spell(name string, in *isa.Inst) (spelling string, hidden roleSet, ok bool) {
	for i := range aliases {
		if a := &aliases[i]; a.of == name {
			if hidden, ok := a.fits(in); ok {
				return a.name, hidden, true
			}
		}
	}
	return "", 0, false
}

func (a *alias) fits(in *isa.Inst) (hidden roleSet, ok bool) {
	for _, g := range a.given {
		if valueOf(g.role, in) != g.value {
			return 0, false
		}
		hidden |= 1 << g.role
	}
	return hidden, true
}
