package sim

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/mem"
)

// AddInstruction gives a meaning to the otherwise illegal encodings whose bits
// under mask equal match. If execute reports one as not legal, it traps after
// all. The code around it still runs natively.
func (m *Machine) AddInstruction(mask, match uint32, execute func(raw uint32) (legal bool)) {
	m.hart.AddInstruction(mask, match, func(raw uint32) bool {
		m.noteOutsideEffect()
		m.inCustom = true
		defer func() { m.inCustom = false }()
		return execute(raw)
	})
}

// AddCSR adds a CSR, or replaces a standard one. Its number decides, as usual,
// who may read and write it. A nil write ignores writes.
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

// Unmap takes away size bytes of RAM at a physical address, so that accesses
// there fault unless they reach a device.
func (m *Machine) Unmap(base, size uint64) {
	if !m.closed {
		m.mem.Unmap(base, size)
		m.remap()
	}
}

func (m *Machine) remap() {
	m.engine.Flush()
	m.hart.MMU().Flush()
	m.refresh()
}
