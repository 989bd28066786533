package ext

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// S is supervisor mode. Package mmu has its page tables.
var S = &Extension{
	Name: "s", Version: "1.11", Letter: param.S, Mode: true,
	Implies: []string{"u"},
	Parts:   []Part{{Name: "svbare"}, {Name: "sv32", XLEN: 32}, {Name: "sv39", XLEN: 64}, {Name: "sv48", XLEN: 64}},
	Insts: []Inst{
		{Name: "sret", Match: 0x10200073, Op: isa.Sret, Check: needsMode(state.Supervisor, state.TSR), Exec: xret(state.Supervisor)},
		{Name: "sfence.vma", Match: 0x12000073, Format: Format{rs1, rs2}, Op: isa.SfenceVma, Check: checkTVM, Exec: sfenceVMA},
	},
	CSRs: []CSR{
		statusView("sstatus", 0x100, state.Supervisor, sstatusFields),
		ie("sie", 0x104, state.Supervisor),
		tvec("stvec", 0x105, state.Supervisor),
		scratch("sscratch", 0x140, state.Supervisor),
		epc("sepc", 0x141, state.Supervisor),
		cause("scause", 0x142, state.Supervisor),
		tval("stval", 0x143, state.Supervisor),
		ip("sip", 0x144, state.Supervisor, state.SSIP|state.USIP|state.UEIP),
		{
			Name: "satp", Number: 0x180, Check: checkTVM,
			Read: func(s *State) uint64 { return s.Satp }, Write: writeSatp, RemarkOnWrite: remarkOnSatp,
		},
	},
}

func init() { register(S) }

const sstatusFields = state.UIE | state.SIE | state.UPIE | state.SPIE | state.SPP |
	state.FS | state.XS | state.SUM | state.MXR | state.UXL

func checkTVM(s *State) isa.Remark { return s.checkMode(state.Supervisor, state.TVM) }

func sfenceVMA(h *Hart, in *isa.Inst) { h.FenceTranslations(in.Rs1, in.Rs2) }

// remarkOnSatp says whether the hart lacks the paging scheme that v selects.
func remarkOnSatp(s *State, v uint64) isa.Remark {
	if mode, _, _ := state.SplitSatp(v, s.Params.XLEN); s.Params.SvModes>>mode&1 == 0 {
		return isa.SatpModeIgnored
	}
	return isa.NoRemark
}

func writeSatp(s *State, v uint64) {
	if remarkOnSatp(s, v) != isa.NoRemark {
		return
	}
	p := s.Params
	mode, asid, ppn := state.SplitSatp(v, p.XLEN)
	asid &= 1<<p.ASIDBits - 1
	ppn &= 1<<max(p.AddressBits-state.PageShift, 0) - 1
	s.Satp = state.JoinSatp(mode, asid, ppn, p.XLEN)
}
