package sim

// This file finds the flags that would have avoided a trap. Each adviseOn function returns ""
// if it knows of none.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/attach/board"
	"github.com/rvsim-project/rvsim/internal/ext"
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
		return m.settings.adviseOnExtensions(ext.C)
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
	in, s := decode.Decode(raw, m.XLEN()), m.settings
	switch why {
	case isa.ExtensionOff:
		return s.adviseOnInstruction(decode.Mnemonic(raw, m.XLEN()))
	case isa.RegisterAbsent:
		return s.flagsFor(s.extensions().Without(ext.E).With(ext.I))
	case isa.FloatOff:
		if s.hart.MstatusFS == 0 {
			return "-O mstatus_FS=1"
		}
	case isa.CounterUndefined:
		return "-O " + (csr.Cycle + csr.Number(in.CSR&ext.CounterIndex)).String() + "_undefined=F"
	case isa.CSRAbsent:
		return s.adviseOnCSR(csr.Number(in.CSR))
	}
	return ""
}

// adviseOnInstruction returns the flags that add the extensions of an instruction.
func (s *settings) adviseOnInstruction(mnemonic string) string {
	required := ext.RowNamed(mnemonic, s.hart.XLEN).Requires(s.hart.XLEN)
	return s.adviseOnExtensions(slices.Collect(required.All())...)
}

// adviseOnCSR looks for a setting that would give the processor a CSR that it lacks.
func (s *settings) adviseOnCSR(n csr.Number) string {
	has := func(h param.Hart) bool {
		file := csr.New(new(state.CPU), &h)
		file.Reset()
		_, ok := file.Read(n)
		return ok
	}
	row := ext.CSRs().Lookup(uint16(n))
	if row == nil || has(s.hart) {
		return "" // If the processor has the CSR, the guest has switched it off in misa.
	}
	newer := s.hart
	newer.Priv111 = true
	if has(newer) {
		return "-O priv_version=1.11"
	}
	// Besides its own extension, a CSR may need a privilege mode.
	for _, needed := range [][]*ext.Extension{{row.Extension}, {row.Extension, ext.U}, {row.Extension, ext.S}} {
		richer, set := s.hart, s.extensions().WithImplied(needed...)
		richer.Extensions, richer.Named = set.Letters(), set.Named()
		if has(richer) {
			return s.adviseOnExtensions(needed...)
		}
	}
	return ""
}

// adviseOnExtensions returns the flags that add extensions, unless the processor has them.
func (s *settings) adviseOnExtensions(needed ...*ext.Extension) string {
	has := s.extensions()
	richer := has.WithImplied(needed...)
	missing := richer.Letters() &^ has.Letters()
	switch {
	case richer == has:
		return ""
	case missing&s.sub != 0:
		return "sub_Extensions without " + letters(missing&s.sub)
	case s.variant.name == "" || needsISA(richer):
		return s.flagsFor(richer)
	}
	add := "-O add_Extensions=" + letters(s.add|missing)
	if v := smallestVariant(s.hart.XLEN, s.hart.Extensions|missing); v.name != "" {
		return "--variant " + v.name + " or " + add
	}
	return add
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
	const timerAndExternal = state.STIP | state.MTIP | state.SEIP | state.MEIP
	switch {
	case !m.config.hasRunDefaults():
		return ""
	case m.board == nil && m.cpu.Mie&timerAndExternal != 0:
		return cmp.Or(m.adviseOnDevice(), "--board virt, which has a timer and an interrupt controller")
	}
	return m.adviseOnDevice()
}
