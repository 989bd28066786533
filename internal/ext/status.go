package ext

// This file has the rules of mstatus, in which many extensions have a field, and
// the values that the CSRs have after a reset.

import (
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// statusView returns the register in which a mode sees some fields of mstatus.
func statusView(name string, number uint16, mode state.Privilege, visible uint64) CSR {
	r := CSR{
		Name: name, Number: number,
		Read:  func(s *State) uint64 { return readStatus(s, visible) },
		Write: func(s *State, v uint64) { writeStatus(s, v, visible) },
	}
	// Native code derives SD from FS, which is right only for a view that shows FS.
	if visible&state.FS != 0 {
		r.Cell = func(s *State) *state.Cell {
			return &state.Cell{Field: &s.Mstatus, Mask: visible, Enable: state.StatusOf[mode].IE}
		}
	}
	return r
}

func readStatus(s *State, visible uint64) uint64 {
	v := s.Mstatus & visible
	sd := uint64(1) << (s.Params.XLEN - 1)
	return v | bitsIf(v&state.FS == state.FSDirty, sd)
}

func writeStatus(s *State, v, visible uint64) {
	writable := uint64(state.MIE | state.MPIE)
	writable |= s.ifBuiltWith(param.U, state.MPRV)
	writable |= s.ifBuiltWith(param.N, state.UIE|state.UPIE)
	writable |= s.ifBuiltWith(param.F|param.D, state.FS)
	if s.Params.Extensions.Has(param.S) {
		writable |= state.SIE | state.SPIE | state.SUM | state.MXR | state.TVM | state.TW | state.TSR
		writable |= s.ifBuiltWith(param.U, state.SPP)
	}
	// Version 1.10 has TW only with supervisor mode.
	if s.Params.Priv111 {
		writable |= s.ifBuiltWith(param.U, state.TW)
	}
	// MPP keeps its old value if the new one names a mode that the hart lacks.
	if s.Implements(state.Privilege(state.Field(v, state.MPP))) {
		writable |= state.MPP
	}
	if s.Params.FSAlwaysDirty && v&state.FS != state.FSOff {
		v |= state.FSDirty
	}
	merge(&s.Mstatus, v, writable&visible)
}

// ResetCSRs gives every CSR its initial value. Interrupt lines keep their level.
func (s *State) ResetCSRs() {
	p := s.Params
	s.CSRs = state.CSRs{Privilege: state.Machine, Misa: p.Extensions, Lines: s.Lines}
	s.Cycle.Set(s.Cycles(), 0)
	s.Instret.Set(s.Executed, 0)
	s.Level[state.Machine].Tvec = p.Mtvec &^ state.TvecReserved & s.XLENMask()
	state.SetField(&s.Mstatus, state.MPP, uint64(s.Lowest()))
	if p.XLEN == 64 {
		const xl64 = 2
		state.SetField(&s.Mstatus, state.UXL, s.ifBuiltWith(param.U, xl64))
		state.SetField(&s.Mstatus, state.SXL, s.ifBuiltWith(param.S, xl64))
	}
	writeStatus(s, p.MstatusFS<<state.FSShift, state.FS)
}
