package mmu

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// A denial is why an access failed. Its zero value allows the access.
type denial struct {
	why isa.Denial
	// pa is the address of the access or the page-table entry that was refused. It is 0
	// for a page that is not mapped.
	pa uint64
}

func (d denial) denies() bool { return d.why != isa.NotDenied }

func (d denial) fault() Fault {
	switch d.why {
	case isa.NotDenied:
		return NoFault
	case isa.NoPMPEntry, isa.PMPForbids, isa.BeyondAddressBits, isa.NoMemory:
		return AccessFault
	}
	return PageFault
}

// Denied returns the reason for the last fault, and the physical address that was refused.
func (m *MMU) Denied() (why isa.Denial, pa uint64) { return m.denied.why, m.denied.pa }

// NoMemory notes that memory itself has refused an access at pa.
func (m *MMU) NoMemory(pa uint64) Fault { return m.deny(denial{isa.NoMemory, pa}) }

func (m *MMU) deny(d denial) Fault {
	m.denied = d
	return d.fault()
}

// checkPhysical applies the address width and PMP to size bytes at pa.
func (m *MMU) checkPhysical(mode csr.Privilege, pa, size uint64, access Access) denial {
	switch {
	case !m.memory.Contains(pa, size):
		return denial{isa.BeyondAddressBits, pa}
	case m.pmp.permitted(mode, pa, size)&access == access:
		return denial{}
	case m.pmp.matches(pa, size):
		return denial{isa.PMPForbids, pa}
	}
	return denial{isa.NoPMPEntry, pa}
}

// checkFetch is checkPhysical for half an instruction, which only RAM can hold.
func (m *MMU) checkFetch(mode csr.Privilege, pa uint64) denial {
	d := m.checkPhysical(mode, pa, 2, Fetch)
	if _, isRAM := m.memory.LoadRAM(pa, 2); !isRAM && !d.denies() {
		return denial{isa.NoMemory, pa}
	}
	return d
}
