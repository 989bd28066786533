package ext

// This file has the rules that the privilege modes share: each function named
// after a register builds the row of one mode's copy, such as mepc or sepc.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// delegableExceptions has a bit for every exception that a mode below machine mode can raise.
const delegableExceptions = 1<<state.InstructionMisaligned | 1<<state.InstructionAccessFault |
	1<<state.IllegalInstruction | 1<<state.Breakpoint |
	1<<state.LoadMisaligned | 1<<state.LoadAccessFault | 1<<state.StoreMisaligned | 1<<state.StoreAccessFault |
	1<<state.EcallFromU | 1<<state.EcallFromS |
	1<<state.InstructionPageFault | 1<<state.LoadPageFault | 1<<state.StorePageFault

// Implements reports whether the hart has a mode now.
func (s *State) Implements(mode state.Privilege) bool {
	return mode == state.Machine ||
		mode == state.Supervisor && s.Misa.Has(param.S) ||
		mode == state.User && s.Misa.Has(param.U)
}

// Lowest returns the least privileged mode that the hart has now.
func (s *State) Lowest() state.Privilege {
	switch {
	case s.Misa.Has(param.U):
		return state.User
	case s.Misa.Has(param.S):
		return state.Supervisor
	}
	return state.Machine
}

// checkMode is the check for something that needs at least a mode, and that a
// field of mstatus can forbid to all but machine mode.
func (s *State) checkMode(least state.Privilege, trappedBy uint64) isa.Remark {
	switch {
	case s.Privilege < least:
		return isa.WrongMode
	case s.Privilege < state.Machine && s.Mstatus&trappedBy != 0:
		return isa.TrappedByStatus
	}
	return isa.NoRemark
}

func needsMode(least state.Privilege, trappedBy uint64) func(*State) isa.Remark {
	return func(s *State) isa.Remark { return s.checkMode(least, trappedBy) }
}

func xret(mode state.Privilege) ExecFunc {
	return func(h *Hart, _ *isa.Inst) { h.ReturnFrom(mode) }
}

// AlignPC clears the bits that no instruction address can have now.
func (s *State) AlignPC(pc uint64) uint64 {
	if s.Misa.Has(param.C) {
		return pc &^ 1
	}
	return pc &^ 3
}

// Interrupts returns the interrupts that are delegated at least down to a mode.
// For machine mode, that is all that the hart has.
func (s *State) Interrupts(mode state.Privilege) uint64 {
	if mode != state.Machine {
		return s.delegated(mode, s.Level[state.Machine].Ideleg, s.Level[state.Supervisor].Ideleg)
	}
	local := (uint64(1)<<s.Params.LocalIntNum - 1) << state.FirstLocalInterrupt
	return state.MachineInterrupts | local |
		s.ifBuiltWith(param.S, state.SupervisorInterrupts) |
		s.ifBuiltWith(param.N, state.UserInterrupts)
}

// Exceptions returns the exceptions that are delegated at least down to a mode.
func (s *State) Exceptions(mode state.Privilege) uint64 {
	if mode == state.Machine {
		return ^uint64(0)
	}
	return s.delegated(mode, s.Level[state.Machine].Edeleg, s.Level[state.Supervisor].Edeleg)
}

// delegated combines the delegation registers of the modes above a mode.
func (s *State) delegated(mode state.Privilege, byMachine, bySupervisor uint64) uint64 {
	hasS := s.Misa.Has(param.S)
	switch {
	case mode == state.Supervisor && !hasS, mode == state.User && !s.Misa.Has(param.N):
		return 0
	case mode == state.User && hasS:
		return byMachine & bySupervisor
	}
	return byMachine
}

func edeleg(name string, number uint16, mode state.Privilege, writable uint64, present func(*State) bool) CSR {
	return CSR{
		Name: name, Number: number, Present: present,
		Read:  func(s *State) uint64 { return s.Level[mode].Edeleg },
		Write: func(s *State, v uint64) { s.Level[mode].Edeleg = v & writable },
	}
}

func ideleg(name string, number uint16, mode state.Privilege, writable uint64, present func(*State) bool) CSR {
	return CSR{
		Name: name, Number: number, Present: present,
		Read:  func(s *State) uint64 { return s.Level[mode].Ideleg },
		Write: func(s *State, v uint64) { s.Level[mode].Ideleg = v & writable & s.Interrupts(state.Machine) },
	}
}

// ie returns a view of mie, which shows the interrupts that are delegated to the mode.
func ie(name string, number uint16, mode state.Privilege) CSR {
	return CSR{
		Name: name, Number: number,
		Read:  func(s *State) uint64 { return s.Mie & s.Interrupts(mode) },
		Write: func(s *State, v uint64) { merge(&s.Mie, v, s.Interrupts(mode)) },
	}
}

// ip returns a view of mip. A bit reads as set if software has set it or its line
// is high. csrrs and csrrc write back only the bits that software has set. Otherwise
// an interrupt would stay pending after its line fell.
func ip(name string, number uint16, mode state.Privilege, writable uint64) CSR {
	return CSR{
		Name: name, Number: number,
		Read:         func(s *State) uint64 { return (s.Mip | s.Lines) & s.Interrupts(mode) },
		ReadToModify: func(s *State) uint64 { return s.Mip & s.Interrupts(mode) },
		Write:        func(s *State, v uint64) { merge(&s.Mip, v, writable&s.Interrupts(mode)) },
	}
}

func tvec(name string, number uint16, mode state.Privilege) CSR {
	return CSR{
		Name: name, Number: number,
		Read:  func(s *State) uint64 { return s.Level[mode].Tvec },
		Write: func(s *State, v uint64) { writeTvec(s, mode, v) },
	}
}

func writeTvec(s *State, mode state.Privilege, v uint64) {
	p := s.Params
	if mode == state.Machine && p.MtvecIsRO {
		return
	}
	writable := [...]uint64{state.User: p.UtvecMask, state.Supervisor: p.StvecMask, state.Machine: p.MtvecMask}[mode]
	if writable == 0 {
		writable = ^uint64(0)
	}
	vector := &s.Level[mode].Tvec
	merge(vector, v, writable&^state.TvecReserved)
	if *vector&state.TvecVectored != 0 && p.TvecAlign > 1 {
		base := *vector &^ state.TvecMode
		*vector = (base-base%p.TvecAlign)&^state.TvecMode | state.TvecVectored
	}
}

func scratch(name string, number uint16, mode state.Privilege) CSR {
	return plainCSR(name, number, func(s *State) *uint64 { return &s.Level[mode].Scratch })
}

func cause(name string, number uint16, mode state.Privilege) CSR {
	return plainCSR(name, number, func(s *State) *uint64 { return &s.Level[mode].Cause })
}

func tval(name string, number uint16, mode state.Privilege) CSR {
	return plainCSR(name, number, func(s *State) *uint64 { return &s.Level[mode].Tval })
}

// plainCSR returns a register that holds whatever is written to it.
func plainCSR(name string, number uint16, stored func(*State) *uint64) CSR {
	return CSR{
		Name: name, Number: number,
		Read:  func(s *State) uint64 { return *stored(s) },
		Write: func(s *State, v uint64) { *stored(s) = v },
		Cell: func(s *State) *state.Cell {
			return &state.Cell{Field: stored(s), Mask: ^uint64(0), Writable: ^uint64(0)}
		},
	}
}

// epc returns a register whose bit 1 stays writable while C is off, but then reads as zero.
func epc(name string, number uint16, mode state.Privilege) CSR {
	const writable = ^uint64(1)
	return CSR{
		Name: name, Number: number,
		Read:  func(s *State) uint64 { return s.AlignPC(s.Level[mode].Epc) },
		Write: func(s *State, v uint64) { s.Level[mode].Epc = v & writable },
		Cell: func(s *State) *state.Cell {
			return &state.Cell{Field: &s.Level[mode].Epc, Mask: s.AlignPC(^uint64(0)), Writable: writable}
		},
	}
}
