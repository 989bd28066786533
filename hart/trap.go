package hart

// This file enters and leaves trap handlers. As in the privileged specification,
// x is the mode that handles the trap, and y the mode that it came from.

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/state"
)

// Take enters the handler of t. The caller counts the instruction that raised it.
func (h *Hart) Take(t Trap) {
	c, x := h.cpu, h.handlingMode(t)
	cause := uint64(t.Cause)
	if t.Interrupt {
		cause |= 1 << (h.params.XLEN - 1)
	}
	// minstret follows the count of executed instructions, which includes this one.
	// But of those that trap, only ecall and ebreak retire.
	if !t.Interrupt && !t.IsEcall() && t.Cause != Breakpoint && !c.Instret.Inhibited {
		c.Instret.Offset--
	}
	c.Level[x].Tval = t.Value
	h.enter(x, cause, h.handlerAddress(t, x))
}

// NMI takes a non-maskable interrupt.
func (h *Hart) NMI() { h.enter(state.Machine, 0, h.params.NMIAddress) }

func (h *Hart) enter(x state.Privilege, cause, handler uint64) {
	c, fields := h.cpu, &state.StatusOf[x]
	y, status := c.Privilege, c.Mstatus

	c.Level[x].Epc = c.PC
	c.Level[x].Cause = cause
	state.SetField(&status, fields.PIE, state.Field(status, fields.IE))
	state.SetField(&status, fields.IE, 0)
	state.SetField(&status, fields.PP, uint64(y))
	c.Mstatus = status
	c.Privilege = x
	c.Reservation = state.NoReservation
	h.SetPC(handler)
	h.refreshMode()
}

func (h system) ReturnFrom(x state.Privilege) {
	c, fields, lowest := h.cpu, &state.StatusOf[x], h.core.Lowest()
	status := c.Mstatus
	y := state.Privilege(state.Field(status, fields.PP))
	// misa may have switched mode y off since the trap.
	if !h.core.Implements(y) {
		y = lowest
	}

	state.SetField(&status, fields.IE, state.Field(status, fields.PIE))
	state.SetField(&status, fields.PIE, 1)
	state.SetField(&status, fields.PP, uint64(lowest))
	c.Mstatus = status
	c.Privilege = y
	if !h.params.XRetPreservesLR {
		c.Reservation = state.NoReservation
	}
	h.next = h.core.AlignPC(c.Level[x].Epc)
	h.refreshMode()

	h.returns[x]++
	h.returnedTo = h.next
}

// handlingMode returns the least privileged mode that t is delegated to. A trap
// never lowers privilege.
func (h *Hart) handlingMode(t Trap) state.Privilege {
	for x := h.cpu.Privilege; x <= state.Supervisor; x++ {
		delegated := h.core.Exceptions(x)
		if t.Interrupt {
			delegated = h.core.Interrupts(x)
		}
		if delegated>>t.Cause&1 != 0 {
			return x
		}
	}
	return state.Machine
}

func (h *Hart) handlerAddress(t Trap, x state.Privilege) uint64 {
	tvec := h.cpu.Level[x].Tvec
	address := tvec &^ state.TvecMode
	if t.Interrupt && tvec&state.TvecVectored != 0 {
		address += 4 * uint64(t.Cause)
	}
	return address & h.addressMask
}

// Handler returns the address at which t would be handled.
func (h *Hart) Handler(t Trap) uint64 { return h.handlerAddress(t, h.handlingMode(t)) }

// HasHandler reports whether the trap vector that t would use is set. A table at
// address 0 counts, if its mode bits are not zero.
func (h *Hart) HasHandler(t Trap) bool { return h.cpu.Level[h.handlingMode(t)].Tvec != 0 }

// Returns counts the xRET instructions of mode p that have run.
func (h *Hart) Returns(p csr.Privilege) uint64 { return h.returns[p] }

// ReturnedTo returns the address that the last xRET jumped to.
func (h *Hart) ReturnedTo() uint64 { return h.returnedTo }
