package sim

// This file finds the flags that would have avoided a trap. Each adviseOn function returns ""
// if it knows of none.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/attach/board"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// asAdvice returns the end of a message that recommends some flags, if there are any.
func asAdvice(flags string) string {
	if flags == "" {
		return ""
	}
	return "; try " + flags
}

// adviseOn returns the advice for the earliest trap in the chain from first to last for which
// there is any.
func (m *Machine) adviseOn(first, last *trapRecord) string {
	for _, r := range m.trapChain(first, last) {
		if flags := m.adviseOnTrap(r); flags != "" {
			return flags
		}
	}
	return m.adviseOnDevice()
}

func (m *Machine) adviseOnTrap(r *trapRecord) string {
	switch {
	case !r.isError() || r.unwritten:
		return ""
	case r.Cause == hart.Breakpoint:
		return m.adviseOnBreakpoint(r)
	case r.Cause == hart.IllegalInstruction:
		return m.adviseOnIllegal(r.raw, r.illegal)
	case r.Cause == hart.InstructionMisaligned:
		return m.adviseOnLetters(param.C)
	case r.Cause == hart.LoadMisaligned || r.Cause == hart.StoreMisaligned:
		return adviseOnMisaligned(decode.Decode(r.raw, m.XLEN()).Op)
	}
	return m.adviseOnDenial(r)
}

// adviseOnBreakpoint recognizes a semihosting call that was made while semihosting is off.
func (m *Machine) adviseOnBreakpoint(r *trapRecord) string {
	const beforeSemihostingBreak = "\x13\x10\xf0\x01" // slli zero,zero,31
	var before [len(beforeSemihostingBreak)]byte
	err := m.ReadMemory(r.pc-uint64(len(before)), before[:])
	if err == nil && string(before[:]) == beforeSemihostingBreak && !m.settings.defaultSemihost {
		return "-O defaultsemihost=T"
	}
	return ""
}

func adviseOnMisaligned(op isa.Op) string {
	switch {
	case op == isa.Lr || op == isa.Sc:
		return "" // No setting allows these to be misaligned.
	case op.IsAtomic():
		return "-O unalignedAMO=T"
	}
	return "-O unaligned=T"
}

func (m *Machine) adviseOnDenial(r *trapRecord) string {
	h := &m.settings.hart
	switch r.denial {
	case isa.NoPMPEntry:
		return "-O PMP_registers=0, or have M mode set up a PMP entry"
	case isa.PageNotAccessed:
		if h.UpdatePTED {
			return "-O updatePTEA=T"
		}
		return "-O updatePTEA=T -O updatePTED=T"
	case isa.PageNotDirty:
		return "-O updatePTED=T"
	case isa.UserPageUnder111:
		return "-O priv_version=1.10"
	case isa.BeyondAddressBits:
		if r.physical>>addressBits64 == 0 && (h.XLEN == 64 || h.AddressBits < addressBits32) {
			return "a larger --addressbits"
		}
	case isa.NoMemory:
		const likelyRAM = 64 << 30
		if m.board != nil && r.physical-board.RAMBase < likelyRAM {
			return fmt.Sprintf("--memory %dM or more", (r.physical-board.RAMBase)>>20+1)
		}
	}
	return ""
}

func (m *Machine) adviseOnIllegal(raw uint32, why isa.Remark) string {
	in := decode.Decode(raw, m.XLEN())
	switch why {
	case isa.ExtensionOff:
		return m.adviseOnLetters(in.Needs)
	case isa.RegisterAbsent:
		return variantFlags(m.XLEN(), m.settings.hart.Extensions&^param.E|param.I)
	case isa.FloatOff:
		if m.settings.hart.MstatusFS == 0 {
			return "-O mstatus_FS=1"
		}
	case isa.CounterUndefined:
		const counterIndex = 0x1f
		return "-O " + (csr.Cycle + csr.Number(in.CSR&counterIndex)).String() + "_undefined=F"
	case isa.CSRAbsent:
		return m.adviseOnCSR(csr.Number(in.CSR))
	}
	return ""
}

// adviseOnCSR looks for a setting that would give the processor a CSR that it lacks.
func (m *Machine) adviseOnCSR(n csr.Number) string {
	has := func(h param.Hart) bool {
		file := csr.New(new(state.CPU), &h)
		file.Reset()
		_, ok := file.Read(n)
		return ok
	}
	if has(m.settings.hart) {
		return "" // The guest has switched off the CSR's extension in misa.
	}
	newer := m.settings.hart
	newer.Priv111 = true
	if has(newer) {
		return "-O priv_version=1.11"
	}
	for _, letters := range []param.Extensions{param.F, param.U, param.S | param.U, param.N | param.U, param.N | param.S | param.U} {
		richer := m.settings.hart
		richer.Extensions |= letters
		if has(richer) {
			return m.adviseOnLetters(letters)
		}
	}
	return ""
}

// adviseOnLetters returns the flags that add extensions, unless the processor has them.
func (m *Machine) adviseOnLetters(needed param.Extensions) string {
	s := m.settings
	if needed.Has(param.D) {
		needed |= param.F
	}
	if needed.Has(param.S | param.N) {
		needed |= param.U
	}
	missing := needed &^ s.hart.Extensions
	switch {
	case missing == 0:
		return ""
	case missing&s.sub != 0:
		return "sub_Extensions without " + letters(missing&s.sub)
	}
	add := "-O add_Extensions=" + letters(s.add|missing)
	variant := variantFlags(m.XLEN(), s.hart.Extensions|missing)
	if !slices.Contains(Variants(), strings.TrimPrefix(variant, "--variant ")) {
		return add
	}
	return variant + " or " + add
}

// adviseOnDevice recommends the board to a program that has written to one of its devices.
func (m *Machine) adviseOnDevice() string {
	if m.diagnostics.boardDevice == "" {
		return ""
	}
	return "--board virt, whose " + m.diagnostics.boardDevice + " the program has written to"
}

// adviseOnSleep returns the advice for a WFI that nothing can wake.
func (m *Machine) adviseOnSleep() string {
	const timerAndExternal = 1<<supervisorTimer | 1<<machineTimer | 1<<supervisorExternal | 1<<machineExternal
	switch {
	case !m.config.hasRunDefaults():
		return ""
	case m.board == nil && m.cpu.Mie&timerAndExternal != 0:
		return cmp.Or(m.adviseOnDevice(), "--board virt, which has a timer and an interrupt controller")
	}
	return m.adviseOnDevice()
}
