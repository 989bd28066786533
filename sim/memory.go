package sim

import (
	"fmt"

	"github.com/rvsim-project/rvsim/internal/state"
)

// ReadPhysical copies the RAM at a physical address into p. It fails if the range includes a
// device, because reading a device may have side effects.
func (m *Machine) ReadPhysical(pa uint64, p []byte) error {
	if m.closed {
		return errClosed
	}
	return m.mem.Read(pa, p)
}

// WritePhysical copies p into the RAM at a physical address. Code that it writes takes effect
// at once.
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

// ReadMemory is like [Machine.ReadPhysical], but takes a virtual address of the current mode.
// It translates as a debugger does: permissions do not apply, nothing traps, and no A or D bit
// is set.
func (m *Machine) ReadMemory(va uint64, p []byte) error { return m.byPage(va, p, m.ReadPhysical) }

// WriteMemory is like [Machine.WritePhysical], but takes a virtual address, which it
// translates as [Machine.ReadMemory] does.
func (m *Machine) WriteMemory(va uint64, p []byte) error { return m.byPage(va, p, m.WritePhysical) }

// Peek is like [Machine.ReadMemory], but reads as much as it can. It stops at the first byte
// that it cannot read, and returns the number of bytes read. It also reads the registers of
// the board's devices, without the side effects of a load. It never reads a device from
// [Machine.AddDevice].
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
	if err := m.ReadPhysical(pa, p); err == nil {
		return len(p)
	}
	for i := range p {
		at := pa + uint64(i)
		if v, ok := m.peekDevice(at); ok {
			p[i] = v
		} else if err := m.ReadPhysical(at, p[i:i+1]); err != nil {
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

// byPage translates a range of virtual addresses, and calls transfer for its part in each
// page.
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

// address undoes the sign extension of an RV32 register.
func (m *Machine) address(register uint64) uint64 { return register & (^uint64(0) >> (64 - m.XLEN())) }
