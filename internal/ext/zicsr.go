package ext

import "github.com/rvsim-project/rvsim/internal/isa"

// Zicsr has the instructions that read and write CSRs.
var Zicsr = &Extension{
	Name: "zicsr", Version: "2.0", Always: true,
	Insts: []Inst{
		{Name: "csrrw", Match: 0x00001073, Format: typeCSR, Op: isa.Csrrw, CSR: second},
		{Name: "csrrwi", Match: 0x00005073, Format: typeCSRI, Op: isa.Csrrw, CSR: second},
		{Name: "csrrs", Match: 0x00002073, Format: typeCSR, Op: isa.Csrrs, CSR: Or},
		{Name: "csrrsi", Match: 0x00006073, Format: typeCSRI, Op: isa.Csrrs, CSR: Or},
		{Name: "csrrc", Match: 0x00003073, Format: typeCSR, Op: isa.Csrrc, CSR: clearBits},
		{Name: "csrrci", Match: 0x00007073, Format: typeCSRI, Op: isa.Csrrc, CSR: clearBits},
	},
	Aliases: []Alias{
		{"csrrs", "csrr", []Given{noRs1}},
		{"csrrs", "csrs", []Given{noRd}},
		{"csrrw", "csrw", []Given{noRd}},
		{"csrrc", "csrc", []Given{noRd}},
		{"csrrwi", "csrwi", []Given{noRd}},
		{"csrrsi", "csrsi", []Given{noRd}},
		{"csrrci", "csrci", []Given{noRd}},
	},
}

func init() { register(Zicsr) }

var (
	csrNumber = unsigned(RoleCSR, slice{31, 20, 0})
	typeCSR   = Format{rd, csrNumber, rs1}
	typeCSRI  = Format{rd, csrNumber, unsigned(RoleImm, slice{19, 15, 0})}
)

func clearBits(old, bits uint64) uint64 { return old &^ bits }
