package hart

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/mmu"
)

func (h *Hart) atomic(in *isa.Inst) Outcome {
	if in.Op == isa.Sc {
		return h.storeConditional(in)
	}
	kind, mayMisalign := mmu.Load|mmu.Store, h.params.UnalignedAMO
	if in.Op == isa.Lr {
		kind, mayMisalign = mmu.Load, h.params.UnalignedLRSC
	}
	s, outcome := h.translate(in, kind, mayMisalign)
	if outcome != Retired {
		return outcome
	}
	old, outcome := h.load(&s)
	if outcome != Retired {
		return outcome
	}
	old = signExtend(old, in.Width)
	if in.Op == isa.Lr {
		h.cpu.Reservation = h.reservable(s.va)
	} else if outcome = h.store(&s, combine(in.Op, old, signExtend(h.cpu.R[in.Rs2], in.Width))); outcome != Retired {
		return outcome
	}
	h.Set(in.Rd, old)
	return Retired
}

func (h *Hart) reservable(va uint64) uint64 { return va &^ (h.params.LRSCGrain - 1) }

func (h *Hart) storeConditional(in *isa.Inst) Outcome {
	va, failed := h.address(in), uint64(1)
	if !h.params.UnalignedLRSC && va&uint64(in.Width-1) != 0 {
		return h.misaligned(mmu.Store, va)
	}
	if reserved := h.cpu.Reservation; reserved != state.NoReservation && reserved == h.reservable(va) {
		s, outcome := h.translate(in, mmu.Store, true)
		if outcome == Retired {
			outcome = h.store(&s, h.cpu.R[in.Rs2])
		}
		if outcome != Retired {
			return outcome
		}
		failed = 0
	}
	h.cpu.Reservation = state.NoReservation
	h.Set(in.Rd, failed)
	return Retired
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
