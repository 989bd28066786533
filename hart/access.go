package hart

// This file has the general form of loads and stores: translated, checked, and
// possibly split over two pages.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/mmu"
)

// Access is one load or store that an instruction made.
type Access struct {
	Address, Physical uint64
	Value             uint64
	Size              int
	Store             bool
}

// A span is a translated access. It has one part, or two if it crosses a page.
type span struct {
	va              uint64
	size, firstSize int
	pa              [2]uint64
	kind            mmu.Access
}

func (h system) Load(address uint64, size uint8) (v uint64, ok bool) {
	s := h.newSpan(address, size, mmu.Load)
	ok = h.translate(&s, h.params.Unaligned)
	if !ok {
		return 0, false
	}
	return h.load(&s)
}

func (h system) Store(address uint64, size uint8, v uint64) (ok bool) {
	s := h.newSpan(address, size, mmu.Store)
	ok = h.translate(&s, h.params.Unaligned)
	if ok {
		ok = h.askListener(&s)
	}
	if ok {
		ok = h.store(&s, v)
	}
	return ok
}

// Fault turns a failed translation into its exception. An AMO counts as a store.
func Fault(fault mmu.Fault, kind mmu.Access, va uint64) Trap {
	access, page := StoreAccessFault, StorePageFault
	switch kind {
	case mmu.Fetch:
		access, page = InstructionAccessFault, InstructionPageFault
	case mmu.Load:
		access, page = LoadAccessFault, LoadPageFault
	}
	if fault == mmu.PageFault {
		return Trap{Cause: page, Value: va}
	}
	return Trap{Cause: access, Value: va}
}

func misaligned(kind mmu.Access, va uint64) Trap {
	if kind == mmu.Load {
		return Trap{Cause: LoadMisaligned, Value: va}
	}
	return Trap{Cause: StoreMisaligned, Value: va}
}

// newSpan returns an access that has not been translated yet.
func (h *Hart) newSpan(address uint64, size uint8, kind mmu.Access) span {
	va := address & h.addressMask
	return span{va: va, size: int(size), firstSize: min(int(size), int(state.PageSize-va%state.PageSize)), kind: kind}
}

func (h *Hart) secondPart(s *span) uint64 { return (s.va + uint64(s.firstSize)) & h.addressMask }

// translate checks all of an access before any of it happens. Like the other
// methods here, it has set the instruction's outcome if it returns false.
func (h *Hart) translate(s *span, mayMisalign bool) (ok bool) {
	if !mayMisalign && s.va&uint64(s.size-1) != 0 {
		h.raise(misaligned(s.kind, s.va))
		return false
	}
	var fault mmu.Fault
	at := s.va
	s.pa[0], fault = h.mmu.Translate(at, uint64(s.firstSize), s.kind)
	if fault == mmu.NoFault && s.firstSize < s.size {
		at = h.secondPart(s)
		s.pa[1], fault = h.mmu.Translate(at, uint64(s.size-s.firstSize), s.kind)
	}
	if fault != mmu.NoFault {
		h.raise(Fault(fault, s.kind, at))
		return false
	}
	return true
}

// askListener lets whoever observes the hart refuse an access, as a watchpoint does.
func (h *Hart) askListener(s *span) (ok bool) {
	if !h.observed {
		return true
	}
	ok = h.listener.Allow(s.va, s.size, s.kind)
	if !ok {
		h.outcome = Refused
	}
	return ok
}

// load asks the listener, and then reads memory.
func (h *Hart) load(s *span) (v uint64, ok bool) {
	ok = h.askListener(s)
	if !ok {
		return 0, false
	}
	at, pa := s.va, s.pa[0]
	v, ok = h.memory.Load(pa, s.firstSize)
	if ok && s.firstSize < s.size {
		var high uint64
		at, pa = h.secondPart(s), s.pa[1]
		high, ok = h.memory.Load(pa, s.size-s.firstSize)
		v |= high << (8 * s.firstSize)
	}
	if !ok {
		h.raise(Fault(h.mmu.NoMemory(pa), s.kind, at))
		return 0, false
	}
	if h.observed {
		h.listener.Accessed(Access{s.va, s.pa[0], v, s.size, false})
	}
	return v, true
}

// store writes memory. It does not ask the listener, because an AMO has already
// asked for its load.
func (h *Hart) store(s *span, v uint64) (ok bool) {
	at, pa := s.va, s.pa[0]
	ok, err := h.memory.Store(pa, s.firstSize, v)
	if ok && s.firstSize < s.size {
		at, pa = h.secondPart(s), s.pa[1]
		ok, err = h.memory.Store(pa, s.size-s.firstSize, v>>(8*s.firstSize))
	}
	switch {
	case err != nil:
		h.listener.Fail(err)
		h.outcome = Refused
		return false
	case !ok:
		h.raise(Fault(h.mmu.NoMemory(pa), s.kind, at))
		return false
	case h.observed:
		h.listener.Accessed(Access{s.va, s.pa[0], v & (^uint64(0) >> (64 - 8*s.size)), s.size, true})
	}
	return true
}

// Refill translates the address of a plain load or store as executing it would.
// It reports whether that has changed what translated code finds in the TLB.
func (h *Hart) Refill(in *isa.Inst) bool {
	va, kind := h.core.Address(in)&h.addressMask, mmu.Load
	if in.Op.IsStore() {
		kind = mmu.Store
	}
	if va&uint64(in.Width-1) != 0 {
		return false
	}
	entry := &h.cpu.Data[state.DataSlot(va)]
	before := *entry
	_, fault := h.mmu.Translate(va, uint64(in.Width), kind)
	return fault == mmu.NoFault && *entry != before
}
