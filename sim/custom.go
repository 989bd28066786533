package sim

// This file lets the caller add instructions, CSRs and devices.

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/mem"
)

// AddInstruction adds a custom instruction. The machine calls execute for each encoding that
// would otherwise be illegal and for which raw&mask == match. If execute returns false, the
// instruction raises an illegal-instruction exception after all. The code around a custom
// instruction still runs natively.
func (m *Machine) AddInstruction(mask, match uint32, execute func(raw uint32) (legal bool)) {
	m.hart.AddInstruction(mask, match, func(raw uint32) bool {
		m.noteOutsideEffect()
		m.inCustom = true
		defer func() { m.inCustom = false }()
		return execute(raw)
	})
}

// AddCSR adds a CSR, or replaces a standard one. As for any CSR, its number decides which
// modes may read and write it. If write is nil, writes are ignored.
func (m *Machine) AddCSR(n csr.Number, read func() uint64, write func(uint64)) {
	m.hart.CSRs().Add(n, read, write)
	if m.hookOwner == ownedByCaller {
		m.callerCSRs = append(m.callerCSRs, n)
	}
	if !m.closed {
		m.engine.Flush()
	}
}

// AddDevice puts a device in place of size bytes of RAM at a physical address.
func (m *Machine) AddDevice(base, size uint64, device mem.Device) error {
	if m.closed {
		return errClosed
	}
	if err := m.mem.AddDevice(base, size, device); err != nil {
		return err
	}
	m.remap()
	return nil
}

// Unmap removes size bytes of RAM at a physical address, so that accesses there fault unless
// they reach a device.
func (m *Machine) Unmap(base, size uint64) {
	if !m.closed {
		m.mem.Unmap(base, size)
		m.remap()
	}
}

// remap drops all that depends on the old layout of physical memory.
func (m *Machine) remap() {
	m.engine.Flush()
	m.hart.MMU().Flush()
	m.refresh()
}
