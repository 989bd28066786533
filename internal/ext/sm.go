package ext

import (
	"strconv"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// Sm is machine mode, with physical memory protection.
var Sm = &Extension{
	Name: "sm", Version: "1.11", Always: true, Mode: true,
	Insts: []Inst{
		{Name: "mret", Match: 0x30200073, Op: isa.Mret, Check: needsMode(state.Machine, 0), Exec: xret(state.Machine)},
		{Name: "wfi", Match: 0x10500073, Op: isa.Wfi, Check: checkWFI, Exec: wfi},
	},
	CSRs: []CSR{
		{Name: "mvendorid", Number: 0xf11, Read: func(s *State) uint64 { return s.Params.Mvendorid }},
		{Name: "marchid", Number: 0xf12, Read: func(s *State) uint64 { return s.Params.Marchid }},
		{Name: "mimpid", Number: 0xf13, Read: func(s *State) uint64 { return s.Params.Mimpid }},
		{Name: "mhartid", Number: 0xf14, Read: func(s *State) uint64 { return s.Params.Mhartid }},

		statusView("mstatus", 0x300, state.Machine, ^uint64(0)),
		{Name: "misa", Number: 0x301, Read: readMisa, Write: writeMisa},
		edeleg("medeleg", 0x302, state.Machine, delegableExceptions, whileAnyOf(param.S|param.N)),
		ideleg("mideleg", 0x303, state.Machine, state.UserInterrupts|state.SupervisorInterrupts, whileAnyOf(param.S|param.N)),
		ie("mie", 0x304, state.Machine),
		tvec("mtvec", 0x305, state.Machine),
		scratch("mscratch", 0x340, state.Machine),
		epc("mepc", 0x341, state.Machine),
		cause("mcause", 0x342, state.Machine),
		tval("mtval", 0x343, state.Machine),
		ip("mip", 0x344, state.Machine, state.UserInterrupts|state.SupervisorInterrupts),

		{Name: "tselect", Number: 0x7a0, Placeholder: true},
		{Name: "tdata1", Number: 0x7a1, Placeholder: true},
		{Name: "tdata2", Number: 0x7a2, Placeholder: true},
		{Name: "tdata3", Number: 0x7a3, Placeholder: true},
		{Name: "dcsr", Number: 0x7b0, Placeholder: true},
		{Name: "dpc", Number: 0x7b1, Placeholder: true},
		{Name: "dscratch", Number: 0x7b2, Placeholder: true},
	},
	MoreCSRs: pmpCSRs,
}

func init() { register(Sm) }

// checkWFI allows wfi in user mode only if that mode can take interrupts.
func checkWFI(s *State) isa.Remark {
	if s.Misa.Has(param.N) {
		return s.checkMode(state.User, state.TW)
	}
	return s.checkMode(state.Supervisor, state.TW)
}

func wfi(h *Hart, _ *isa.Inst) {
	if !h.Params.WFIIsNop {
		h.WaitForInterrupt()
	}
}

func readMisa(s *State) uint64 {
	mxl := uint64(s.Params.XLEN / 32)
	return mxl<<(s.Params.XLEN-2) | uint64(s.Misa)
}

func writeMisa(s *State, v uint64) {
	const fd = param.F | param.D
	written, built, writable := param.Extensions(v), s.Params.Extensions, s.Params.ExtensionsMask
	next := s.Misa&^writable | written&writable
	// If only one of F and D is writable, the other follows it.
	if leader := writable & fd; leader == param.F || leader == param.D {
		next &^= fd
		if written.Has(leader) {
			next |= built & fd
		}
	}
	if s.Params.DRequiresF && !next.Has(param.F) {
		next &^= param.D
	}
	// From version 1.11, clearing U also clears the letters that need it.
	if s.Params.Priv111 && (built &^ next).Has(param.U) {
		next &^= (param.S | param.N) & writable
	}
	// The write is ignored if it would leave the next instruction misaligned. A CSR
	// instruction has four bytes, so that instruction is aligned as this one is.
	if !next.Has(param.C) && s.PC%4 != 0 {
		return
	}
	s.Misa = next
}

// pmpCSRs returns the pmpcfg and pmpaddr registers.
func pmpCSRs() []CSR {
	const pmpcfg0, pmpaddr0 = 0x3a0, 0x3b0
	all := make([]CSR, 0, state.PMPEntries/4+state.PMPEntries)
	for i := range state.PMPEntries / 4 {
		r := CSR{
			Name: "pmpcfg" + strconv.Itoa(i), Number: pmpcfg0 + uint16(i), AffectsPMP: true,
			Read: func(s *State) (v uint64) {
				for b := range s.Params.XLEN / 8 {
					v |= uint64(s.PMP.Cfg[4*i+b]) << (8 * b)
				}
				return v
			},
			Write: func(s *State, v uint64) {
				for b := range s.Params.XLEN / 8 {
					writePMPCfg(s, 4*i+b, uint8(v>>(8*b)))
				}
			},
		}
		if i%2 == 1 {
			r.XLEN = 32 // On RV64, each even register holds eight entries.
		}
		all = append(all, r)
	}
	for i := range state.PMPEntries {
		all = append(all, CSR{
			Name: "pmpaddr" + strconv.Itoa(i), Number: pmpaddr0 + uint16(i), AffectsPMP: true,
			Read:  func(s *State) uint64 { return s.PMP.Address(i, s.Params.PMPGrain) },
			Write: func(s *State, v uint64) { writePMPAddr(s, i, v) },
		})
	}
	return all
}

func writePMPCfg(s *State, i int, v uint8) {
	const fields = state.PMPRead | state.PMPWrite | state.PMPExecute | state.PMPMatch | state.PMPLock
	cfg := &s.PMP.Cfg[i]
	if i >= s.Params.PMPRegisters || *cfg&state.PMPLock != 0 {
		return
	}
	// From version 1.11, W without R is reserved.
	if s.Params.Priv111 && v&state.PMPRead == 0 {
		v &^= state.PMPWrite
	}
	// NA4 is finer than any grain but the least, so A keeps its old value.
	if s.Params.PMPGrain > 0 && v&state.PMPMatch == state.PMPNA4 {
		v = v&^state.PMPMatch | *cfg&state.PMPMatch
	}
	*cfg = v & fields
}

func writePMPAddr(s *State, i int, v uint64) {
	const lockedTOR = state.PMPLock | state.PMPTOR
	locked := s.PMP.Cfg[i]&state.PMPLock != 0
	boundsLockedRange := i+1 < state.PMPEntries && s.PMP.Cfg[i+1]&(state.PMPLock|state.PMPMatch) == lockedTOR
	if i < s.Params.PMPRegisters && !locked && !boundsLockedRange {
		s.PMP.Addr[i] = v & (1<<(s.Params.AddressBits-2) - 1)
	}
}
