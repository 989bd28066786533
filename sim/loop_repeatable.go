package sim

import (
	"slices"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/attach/board"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/trace"
)

// A registerSet has a bit for each isa.Reg. A lap uses one for the registers whose
// values came from a clock, and so may differ in the next lap.
type registerSet uint64

func (s registerSet) has(r isa.Reg) bool { return s>>r&1 != 0 }

func (s *registerSet) put(r isa.Reg, in bool) {
	*s &^= 1 << r
	if in && r != isa.Zero {
		*s |= 1 << r
	}
}

// isRepeatable reports whether an instruction is sure to do the same in every lap.
// A value from a clock may pass through arithmetic, but must decide nothing.
func (m *Machine) isRepeatable(l *lap, s *trace.Step) bool {
	in := decode.Decode(s.Raw, m.XLEN())
	timed := l.timed.has(in.Rs1) || l.timed.has(in.Rs2) || l.timed.has(in.Rs3)
	masksStatus := in.Op == isa.And && in.Rs2 == isa.Zero && l.status.has(in.Rs1)
	if s.Exception == nil {
		l.status.put(in.Rd, false)
	}
	switch {
	case s.Exception != nil:
		return !timed
	case in.Op == isa.Wfi:
		return m.risingLines(l) == 0
	case masksStatus:
		keepsInput := in.Imm&board.UARTInputBits != 0
		l.timed.put(in.Rd, keepsInput)
		l.status.put(in.Rd, keepsInput)
		return true
	case in.Op.IsInteger():
		l.timed.put(in.Rd, timed)
		return true
	case in.Op.IsAccess() && len(s.Accesses) == 1 && !m.isRAM(s.Accesses[0]):
		return m.followDevice(l, &in, s.Accesses[0])
	case timed, slices.ContainsFunc(s.Accesses, func(a hart.Access) bool { return !m.isRAM(a) }):
		return false
	case in.Op.IsCSR():
		n := csr.Number(in.CSR)
		l.timed.put(in.Rd, m.followsClock(l, n))
		return !slices.Contains(m.callerCSRs, n)
	}
	l.timed.put(in.Rd, false)
	return true
}

func (m *Machine) isRAM(a hart.Access) bool {
	_, first := m.mem.LoadRAM(a.Physical, 1)
	_, last := m.mem.LoadRAM(a.Physical+uint64(a.Size)-1, 1)
	return first && last
}

// followDevice lets a lap read and set the board's timer, and print through the UART.
// Any other access to a device is input, or has effects that are not known.
func (m *Machine) followDevice(l *lap, in *isa.Inst, a hart.Access) (repeatable bool) {
	switch {
	case m.board == nil || l.timed.has(in.Rs1):
		return false
	case a.Store && board.IsTransmitter(a.Physical):
		l.traps.hasOutput = true
		return true
	case a.Store:
		return board.IsMtimecmp(a.Physical) && (l.kind == tickLap || !l.timed.has(in.Rs2))
	}
	isStatus := board.IsLineStatus(a.Physical)
	l.timed.put(in.Rd, true)
	l.status.put(in.Rd, isStatus)
	return isStatus || board.IsMtime(a.Physical) || board.IsMtimecmp(a.Physical)
}

// followsClock reports whether a CSR can change although the guest does not write it.
func (m *Machine) followsClock(l *lap, n csr.Number) bool {
	const mode = 0x300 // the bits that tell mip from sip and uip
	if n|mode == csr.Mip {
		return l.kind == tickLap || m.risingLines(l) != 0
	}
	return n.IsCounter()
}
