package hart

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/mmu"
)

func (h *Hart) atomic(in *isa.Inst) Outcome {
	switch in.Op {
	case isa.Lr:
		return h.loadReserved(in)
	case isa.Sc:
		return h.storeConditional(in)
	}
	s, outcome := h.translate(in, mmu.Load|mmu.Store, h.params.UnalignedAMO)
	if outcome != Retired {
		return outcome
	}
	if !h.allows(&s) {
		return Refused
	}
	old, outcome := h.load(&s)
	if outcome != Retired {
		return outcome
	}
	old = signExtend(old, in.Width)
	outcome = h.store(&s, combine(in.Op, old, signExtend(h.cpu.R[in.Rs2], in.Width)))
	if outcome == Retired {
		h.Set(in.Rd, old)
	}
	return outcome
}

// translateReserved checks the access of an lr or sc, which must be aligned and
// in RAM. Devices take no reservations.
func (h *Hart) translateReserved(in *isa.Inst, kind mmu.Access) (span, Outcome) {
	s, outcome := h.translate(in, kind, false)
	if outcome != Retired {
		return s, outcome
	}
	if _, isRAM := h.memory.LoadRAM(s.pa[0], s.size); !isRAM {
		return s, h.fault(h.mmu.NoMemory(s.pa[0]), kind, s.va)
	}
	return s, Retired
}

func (h *Hart) reservable(pa uint64) uint64 { return pa &^ (h.params.LRSCGrain - 1) }

func (h *Hart) loadReserved(in *isa.Inst) Outcome {
	s, outcome := h.translateReserved(in, mmu.Load)
	if outcome != Retired {
		return outcome
	}
	if !h.allows(&s) {
		return Refused
	}
	v, outcome := h.load(&s)
	if outcome == Retired {
		h.cpu.Reservation = h.reservable(s.pa[0])
		h.Set(in.Rd, signExtend(v, in.Width))
	}
	return outcome
}

// storeConditional needs the permission to store even when it fails.
func (h *Hart) storeConditional(in *isa.Inst) Outcome {
	s, outcome := h.translateReserved(in, mmu.Store)
	if outcome != Retired {
		return outcome
	}
	failed := uint64(1)
	if h.cpu.Reservation == h.reservable(s.pa[0]) {
		if !h.allows(&s) {
			return Refused
		}
		failed, outcome = 0, h.store(&s, h.cpu.R[in.Rs2])
	}
	if outcome == Retired {
		h.cpu.Reservation = state.NoReservation
		h.Set(in.Rd, failed)
	}
	return outcome
}

// NoteWrite ends the reservation if a device or the host has written to its
// bytes, with size bytes at pa.
func (h *Hart) NoteWrite(pa, size uint64) {
	const widest = 8
	first := h.cpu.Reservation
	if size > 0 && (first-pa < size || pa-first < max(h.params.LRSCGrain, widest)) {
		h.cpu.Reservation = state.NoReservation
	}
}

// combine returns what an AMO stores. Sign extension keeps words in order, both
// signed and unsigned.
func combine(op isa.Op, old, operand uint64) uint64 {
	switch op {
	case isa.AmoAdd:
		return old + operand
	case isa.AmoXor:
		return old ^ operand
	case isa.AmoAnd:
		return old & operand
	case isa.AmoOr:
		return old | operand
	case isa.AmoMin:
		return uint64(min(int64(old), int64(operand)))
	case isa.AmoMax:
		return uint64(max(int64(old), int64(operand)))
	case isa.AmoMinu:
		return min(old, operand)
	case isa.AmoMaxu:
		return max(old, operand)
	}
	return operand
}
