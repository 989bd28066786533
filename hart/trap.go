package hart

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/state"
)

// previousMode is the xPP field of each mode. User mode has none.
var previousMode = [4]struct{ mask, shift uint64 }{
	csr.Supervisor: {state.SPP, state.SPPShift},
	csr.Machine:    {state.MPP, state.MPPShift},
}

// Mode p's bits of mstatus are xIE = 1<<p and xPIE = xIE<<pieShift.
const pieShift = 4

func (h *Hart) raise(cause Cause, value uint64) Outcome {
	h.trap = Trap{Cause: cause, Value: value}
	return Trapped
}

// Raised returns the exception behind the last outcome that was Trapped.
func (h *Hart) Raised() Trap { return h.trap }

// Skip moves past the instruction that trapped, as if it had retired.
func (h *Hart) Skip() { h.cpu.PC = h.next }

// target returns the mode that handles t. A trap never lowers privilege.
func (h *Hart) target(t Trap) csr.Privilege {
	for p := h.mode(); p < csr.Machine; p = p<<1 | 1 {
		delegated := h.csrs.Exceptions(p)
		if t.Interrupt {
			delegated = h.csrs.Interrupts(p)
		}
		if delegated>>t.Cause&1 != 0 {
			return p
		}
	}
	return csr.Machine
}

// Handler returns the address at which t would be handled.
func (h *Hart) Handler(t Trap) uint64 { return h.handler(t, h.target(t)) }

// HasHandler reports whether the trap vector that t would use is set. A table at
// address 0 counts, if its mode bits are not zero.
func (h *Hart) HasHandler(t Trap) bool { return h.cpu.Level[h.target(t)].Tvec != 0 }

func (h *Hart) handler(t Trap, p csr.Privilege) uint64 {
	tvec := h.cpu.Level[p].Tvec
	if t.Interrupt && tvec&1 != 0 {
		tvec += 4 * uint64(t.Cause)
	}
	return tvec &^ 3 & h.addressMask
}

// Take enters the handler of t. The caller counts the instruction that raised it.
func (h *Hart) Take(t Trap) {
	p, cause := h.target(t), uint64(t.Cause)
	if t.Interrupt {
		cause |= 1 << (h.params.XLEN - 1)
	} else if instret := &h.cpu.Instret; !t.IsEcall() && t.Cause != Breakpoint && !instret.Inhibited {
		instret.Offset-- // it was counted, but did not retire
	}
	h.cpu.Level[p].Tval = t.Value
	h.enter(p, cause, h.handler(t, p))
}

// NMI takes a non-maskable interrupt.
func (h *Hart) NMI() { h.enter(csr.Machine, 0, h.params.NMIAddress) }

func (h *Hart) enter(p csr.Privilege, cause, handler uint64) {
	c, ie, pp := h.cpu, uint64(1)<<p, previousMode[p]
	c.Level[p].Epc, c.Level[p].Cause = c.PC, cause
	c.Mstatus = c.Mstatus&^(ie|ie<<pieShift|pp.mask) | c.Mstatus&ie<<pieShift | uint64(c.Privilege)<<pp.shift&pp.mask
	c.Privilege, c.Reservation, h.waiting = uint8(p), state.NoReservation, false
	h.SetPC(handler)
	h.reselect()
}

// returnFrom performs mode p's xRET.
func (h *Hart) returnFrom(p csr.Privilege) {
	c, ie, pp, lowest := h.cpu, uint64(1)<<p, previousMode[p], h.csrs.Lowest()
	back := csr.Privilege(c.Mstatus & pp.mask >> pp.shift)
	if !h.csrs.Implements(back) {
		back = lowest
	}
	c.Mstatus = c.Mstatus&^(ie|pp.mask) | c.Mstatus>>pieShift&ie | ie<<pieShift | uint64(lowest)<<pp.shift&pp.mask
	c.Privilege, h.next = uint8(back), h.csrs.AlignPC(c.Level[p].Epc)
	h.returns[p]++
	h.returnedTo = h.next
	if !h.params.XRetPreservesLR {
		c.Reservation = state.NoReservation
	}
	h.reselect()
}

// Returns counts the xRET instructions of mode p that have run.
func (h *Hart) Returns(p csr.Privilege) uint64 { return h.returns[p] }

// ReturnedTo returns the address at which the last xRET went on.
func (h *Hart) ReturnedTo() uint64 { return h.returnedTo }

// SetLine sets the level of interrupt n's external line.
func (h *Hart) SetLine(n int, high bool) {
	line := uint64(1) << uint(n) & h.csrs.Interrupts(csr.Machine)
	if h.cpu.Lines &^= line; high {
		h.cpu.Lines |= line
	}
}

func (h *Hart) pending() uint64 { return (h.cpu.Mip | h.cpu.Lines) & h.cpu.Mie }

// Asleep reports whether the hart is halted in WFI, and wakes it if it may go on.
func (h *Hart) Asleep() bool {
	h.waiting = h.waiting && h.pending() == 0
	return h.waiting
}

// Interrupt returns the interrupt to take before the next instruction, if any.
func (h *Hart) Interrupt() (t Trap, ok bool) {
	pending := h.pending()
	if pending == 0 {
		return Trap{}, false
	}
	for _, p := range [...]csr.Privilege{csr.Machine, csr.Supervisor, csr.User} {
		bound := pending
		if p > csr.User {
			bound &^= h.csrs.Interrupts(p>>1) | h.csrs.Interrupts(csr.User)
		}
		if bound != 0 && (h.mode() < p || h.mode() == p && h.cpu.Mstatus>>p&1 != 0) {
			return Trap{Cause: mostUrgent(bound), Interrupt: true}, true
		}
		pending &^= bound
	}
	return Trap{}, false
}

// mostUrgent puts local interrupts first, then the external, software and timer
// interrupts of each mode in turn.
func mostUrgent(set uint64) Cause {
	if set>>16 == 0 {
		for _, n := range [...]Cause{11, 3, 7, 9, 1, 5, 8, 0, 4} {
			if set>>n&1 != 0 {
				return n
			}
		}
	}
	return Cause(bits.Len64(set) - 1)
}
