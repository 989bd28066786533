package hart

// This file decides when an interrupt is taken, and which.

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/internal/state"
)

// SetLine sets the level of interrupt n's external line.
func (h *Hart) SetLine(n int, high bool) {
	line := uint64(1) << uint(n) & h.core.Interrupts(state.Machine)
	h.cpu.Lines &^= line
	if high {
		h.cpu.Lines |= line
	}
}

// pending returns the interrupts that are both pending and enabled in mie.
func (h *Hart) pending() uint64 { return (h.cpu.Mip | h.cpu.Lines) & h.cpu.Mie }

// Asleep wakes a hart that is halted in WFI if an interrupt is pending, and then
// reports whether the hart is still halted.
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
	toUser := pending & h.core.Interrupts(state.User)
	toSupervisor := pending & h.core.Interrupts(state.Supervisor) &^ toUser
	toMachine := pending &^ (toSupervisor | toUser)
	switch {
	case toMachine != 0 && h.interruptsAreOn(state.Machine):
		return mostUrgent(toMachine), true
	case toSupervisor != 0 && h.interruptsAreOn(state.Supervisor):
		return mostUrgent(toSupervisor), true
	case toUser != 0 && h.interruptsAreOn(state.User):
		return mostUrgent(toUser), true
	}
	return Trap{}, false
}

// interruptsAreOn reports whether the interrupts that mode x handles are globally enabled.
func (h *Hart) interruptsAreOn(x state.Privilege) bool {
	c := h.cpu
	return c.Privilege < x || c.Privilege == x && c.Mstatus&state.StatusOf[x].IE != 0
}

// byUrgency lists the standard interrupts, the most urgent first.
var byUrgency = [...]uint64{
	state.MEIP, state.MSIP, state.MTIP,
	state.SEIP, state.SSIP, state.STIP,
	state.UEIP, state.USIP, state.UTIP,
}

// mostUrgent chooses from a set of interrupts. Local ones come before the standard
// ones, and among them the highest number wins.
func mostUrgent(set uint64) Trap {
	if set>>state.FirstLocalInterrupt == 0 {
		for _, interrupt := range byUrgency {
			if set&interrupt != 0 {
				set = interrupt
				break
			}
		}
	}
	return Trap{Cause: Cause(bits.Len64(set) - 1), Interrupt: true}
}
