package sim

// This file decides whether each instruction of an iteration would do the same in the next
// one. It uses taint tracking: a value that comes from a clock or from the UART's status is
// tainted, and so is any value computed from a tainted one.

import (
	"slices"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/attach/board"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/trace"
)

// A registerSet has a bit for each isa.Reg.
type registerSet uint64

func (s registerSet) has(r isa.Reg) bool { return s>>r&1 != 0 }

// put adds r to the set or removes it. The zero register is never added.
func (s *registerSet) put(r isa.Reg, in bool) {
	*s &^= 1 << r
	if in && r != isa.Zero {
		*s |= 1 << r
	}
}

// propagateTaint updates the tainted registers after an instruction, and reports whether the
// instruction is sure to do the same in every iteration. A tainted value may pass through
// integer arithmetic, but must not decide a branch, an address or a trap.
func (m *Machine) propagateTaint(it *iteration, s *trace.Step) (repeatable bool) {
	in := decode.Decode(s.Raw, m.XLEN())
	tainted := it.tainted.has(in.Rs1) || it.tainted.has(in.Rs2) || it.tainted.has(in.Rs3)
	masksStatus := in.Op == isa.And && in.Rs2 == isa.Zero && it.uartStatus.has(in.Rs1)
	if s.Exception == nil {
		it.uartStatus.put(in.Rd, false)
	}
	switch {
	case s.Exception != nil:
		return !tainted
	case in.Op == isa.Wfi:
		return m.risingLines(it) == 0
	case masksStatus:
		keepsInput := in.Imm&board.UARTInputBits != 0
		it.tainted.put(in.Rd, keepsInput)
		it.uartStatus.put(in.Rd, keepsInput)
		return true
	case in.Op.IsInteger():
		it.tainted.put(in.Rd, tainted)
		return true
	case in.Op.IsAccess() && len(s.Accesses) == 1 && !m.isRAM(s.Accesses[0]):
		return m.followDevice(it, &in, s.Accesses[0])
	case tainted, slices.ContainsFunc(s.Accesses, func(a hart.Access) bool { return !m.isRAM(a) }):
		return false
	case in.Op.IsCSR():
		n := csr.Number(in.CSR)
		it.tainted.put(in.Rd, m.followsClock(it, n))
		return !slices.Contains(m.callerCSRs, n)
	}
	it.tainted.put(in.Rd, false)
	return true
}

func (m *Machine) isRAM(a hart.Access) bool {
	_, first := m.mem.LoadRAM(a.Physical, 1)
	_, last := m.mem.LoadRAM(a.Physical+uint64(a.Size)-1, 1)
	return first && last
}

// followDevice is propagateTaint for an access to a device. An iteration may read and set the
// board's timer, and print through the UART. Any other access to a device is input, or has
// effects that are not known.
func (m *Machine) followDevice(it *iteration, in *isa.Inst, a hart.Access) (repeatable bool) {
	switch {
	case m.board == nil || it.tainted.has(in.Rs1):
		return false
	case a.Store && board.IsTransmitter(a.Physical):
		it.traps.hasOutput = true
		return true
	case a.Store:
		return board.IsMtimecmp(a.Physical) && (it.kind == tickLoop || !it.tainted.has(in.Rs2))
	}
	isStatus := board.IsLineStatus(a.Physical)
	it.tainted.put(in.Rd, true)
	it.uartStatus.put(in.Rd, isStatus)
	return isStatus || board.IsMtime(a.Physical) || board.IsMtimecmp(a.Physical)
}

// followsClock reports whether a CSR can change although the guest does not write it.
func (m *Machine) followsClock(it *iteration, n csr.Number) bool {
	if asMachineCSR(n) == csr.Mip {
		return it.kind == tickLoop || m.risingLines(it) != 0
	}
	return n.IsCounter()
}
