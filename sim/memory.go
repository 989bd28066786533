package sim

import (
	"fmt"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/state"
)

// ReadPhysical copies RAM into p. It fails at a device, whose reads have effects.
func (m *Machine) ReadPhysical(pa uint64, p []byte) error {
	if m.closed {
		return errClosed
	}
	return m.mem.Read(pa, p)
}

// WritePhysical copies p into RAM. New code takes effect at once.
func (m *Machine) WritePhysical(pa uint64, p []byte) error {
	if m.closed {
		return errClosed
	}
	if err := m.mem.Write(pa, p); err != nil {
		return err
	}
	m.hart.NoteWrite(pa, uint64(len(p)))
	return nil
}

// ReadMemory is ReadPhysical at a virtual address of the current mode. As for a
// debugger, permissions do not apply, nothing traps and no A or D bit is set.
func (m *Machine) ReadMemory(va uint64, p []byte) error { return m.byPage(va, p, m.ReadPhysical) }

// WriteMemory is WritePhysical at a virtual address, on the terms of ReadMemory.
func (m *Machine) WriteMemory(va uint64, p []byte) error { return m.byPage(va, p, m.WritePhysical) }

// Peek is ReadMemory for a debugger. It also reads the registers of the board's
// devices, without the effects of a load, but never a device from AddDevice. It
// stops at the first byte that it cannot read, and returns how many it has read.
func (m *Machine) Peek(va uint64, p []byte) (n int) {
	for n < len(p) {
		at := va + uint64(n)
		if at < va || at > m.lastAddress() {
			break
		}
		pa, ok := m.hart.MMU().Probe(at)
		if !ok {
			break
		}
		piece := p[n:min(len(p), n+int(state.PageSize-at%state.PageSize))]
		read := m.peekPhysical(pa, piece)
		n += read
		if read < len(piece) {
			break
		}
	}
	return n
}

func (m *Machine) peekPhysical(pa uint64, p []byte) (n int) {
	if m.ReadPhysical(pa, p) == nil {
		return len(p)
	}
	for i := range p {
		at := pa + uint64(i)
		if v, ok := m.peekDevice(at); ok {
			p[i] = v
		} else if m.ReadPhysical(at, p[i:i+1]) != nil {
			return i
		}
	}
	return len(p)
}

func (m *Machine) peekDevice(pa uint64) (v byte, ok bool) {
	if m.board == nil || m.closed {
		return 0, false
	}
	return m.board.Peek(pa)
}

func (m *Machine) lastAddress() uint64 { return ^uint64(0) >> (64 - m.XLEN()) }

func (m *Machine) byPage(va uint64, p []byte, transfer func(pa uint64, p []byte) error) error {
	last := m.lastAddress()
	if len(p) > 0 && (va > last || uint64(len(p)-1) > last-va) {
		return fmt.Errorf("%d bytes at %#x pass the end of the address space", len(p), va)
	}
	for len(p) > 0 {
		pa, ok := m.hart.MMU().Probe(va)
		if !ok {
			return fmt.Errorf("address %#x is not mapped", va)
		}
		n := min(uint64(len(p)), state.PageSize-va%state.PageSize)
		if err := transfer(pa, p[:n]); err != nil {
			return err
		}
		va, p = va+n, p[n:]
	}
	return nil
}

// rootTable returns satp as far as it applies to a mode.
func rootTable(mode csr.Privilege, satp uint64) uint64 {
	if mode == csr.Machine {
		return 0
	}
	return satp
}

// address undoes the sign extension of an RV32 register.
func (m *Machine) address(register uint64) uint64 { return register & (^uint64(0) >> (64 - m.XLEN())) }
