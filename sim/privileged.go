package sim

// This file names what the privileged specification defines and several files need.

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/state"
)

// asMachineCSR sets the privilege field of a CSR's number to machine mode. So it
// turns sip and uip into mip, for example.
func asMachineCSR(n csr.Number) csr.Number {
	const privilegeField = 3 << 8
	return n | privilegeField
}

// rootTable returns satp, or 0 for machine mode, to which satp does not apply.
func rootTable(mode csr.Privilege, satp uint64) uint64 {
	if mode == csr.Machine {
		return 0
	}
	return satp
}

// vectorOf returns the base address in the xtvec of mode p.
func (m *Machine) vectorOf(p csr.Privilege) uint64 {
	return m.cpu.Level[p].Tvec &^ state.TvecMode
}
