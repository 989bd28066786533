package hart

// This file has atomic accesses, and the reservation of lr and sc.

import (
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/mmu"
)

func (h system) Modify(address uint64, size uint8, combine ext.IntFunc, operand uint64) (old uint64, ok bool) {
	s := h.newSpan(address, size, mmu.Load|mmu.Store)
	ok = h.translate(&s, h.params.UnalignedAMO)
	if ok {
		old, ok = h.load(&s)
	}
	if ok {
		old = ext.SignExtend(old, size)
		ok = h.store(&s, combine(old, ext.SignExtend(operand, size)))
	}
	return old, ok
}

func (h system) LoadReserved(address uint64, size uint8) (v uint64, ok bool) {
	s := h.newSpan(address, size, mmu.Load)
	ok = h.translateReserved(&s)
	if ok {
		v, ok = h.load(&s)
	}
	if ok {
		h.cpu.Reservation = h.reservationFor(s.pa[0])
	}
	return v, ok
}

// StoreConditional needs the permission to store even when it does not store.
func (h system) StoreConditional(address uint64, size uint8, v uint64) (stored, ok bool) {
	s := h.newSpan(address, size, mmu.Store)
	ok = h.translateReserved(&s)
	stored = ok && h.cpu.Reservation == h.reservationFor(s.pa[0])
	if stored {
		ok = h.askListener(&s)
	}
	if stored && ok {
		ok = h.store(&s, v)
	}
	if ok {
		h.cpu.Reservation = state.NoReservation
	}
	return stored, ok
}

// translateReserved checks the access of an lr or sc, which must be aligned and
// in RAM. Devices take no reservations.
func (h *Hart) translateReserved(s *span) (ok bool) {
	ok = h.translate(s, false)
	if !ok {
		return false
	}
	_, isRAM := h.memory.LoadRAM(s.pa[0], s.size)
	if !isRAM {
		h.raise(Fault(h.mmu.NoMemory(s.pa[0]), s.kind, s.va))
	}
	return isRAM
}

func (h *Hart) reservationFor(pa uint64) uint64 { return pa &^ (h.params.LRSCGrain - 1) }

// NoteWrite tells the hart that a device or the host has written size bytes at pa.
// That ends a reservation of any of those bytes.
func (h *Hart) NoteWrite(pa, size uint64) {
	const widestLR = 8
	first := h.cpu.Reservation
	if size > 0 && (first-pa < size || pa-first < max(h.params.LRSCGrain, widestLR)) {
		h.cpu.Reservation = state.NoReservation
	}
}
