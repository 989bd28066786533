package hart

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

// A span is a translated access: one part, or two if it crosses a page.
type span struct {
	va          uint64
	size, first int // first is the size of the first part
	pa          [2]uint64
	kind        mmu.Access
}

func (h *Hart) address(in *isa.Inst) uint64 {
	return (h.cpu.R[in.Rs1] + uint64(in.Imm)) & h.addressMask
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

func (h *Hart) fault(fault mmu.Fault, kind mmu.Access, va uint64) Outcome {
	h.trap = Fault(fault, kind, va)
	return Trapped
}

func (h *Hart) misaligned(kind mmu.Access, va uint64) Outcome {
	if kind == mmu.Load {
		return h.raise(LoadMisaligned, va)
	}
	return h.raise(StoreMisaligned, va)
}

// translate checks all of an instruction's access before any of it happens.
func (h *Hart) translate(in *isa.Inst, kind mmu.Access, mayMisalign bool) (s span, outcome Outcome) {
	s = span{va: h.address(in), size: int(in.Width), kind: kind}
	if !mayMisalign && s.va&uint64(s.size-1) != 0 {
		return s, h.misaligned(kind, s.va)
	}
	s.first = min(s.size, int(state.PageSize-s.va%state.PageSize))
	var fault mmu.Fault
	if s.pa[0], fault = h.mmu.Translate(s.va, uint64(s.first), kind); fault != mmu.NoFault {
		return s, h.fault(fault, kind, s.va)
	}
	if s.first < s.size {
		if s.pa[1], fault = h.mmu.Translate(h.secondPart(&s), uint64(s.size-s.first), kind); fault != mmu.NoFault {
			return s, h.fault(fault, kind, h.secondPart(&s))
		}
	}
	return s, Retired
}

// allows asks whoever observes the hart whether an access may happen now.
func (h *Hart) allows(s *span) bool { return !h.observed || h.listener.Allow(s.va, s.size, s.kind) }

func (h *Hart) secondPart(s *span) uint64 { return (s.va + uint64(s.first)) & h.addressMask }

func (h *Hart) load(s *span) (uint64, Outcome) {
	v, ok := h.memory.Load(s.pa[0], s.first)
	if !ok {
		return 0, h.fault(h.mmu.NoMemory(s.pa[0]), s.kind, s.va)
	}
	if s.first < s.size {
		high, ok := h.memory.Load(s.pa[1], s.size-s.first)
		if !ok {
			return 0, h.fault(h.mmu.NoMemory(s.pa[1]), s.kind, h.secondPart(s))
		}
		v |= high << (8 * s.first)
	}
	if h.observed {
		h.listener.Accessed(Access{s.va, s.pa[0], v, s.size, false})
	}
	return v, Retired
}

func (h *Hart) store(s *span, v uint64) Outcome {
	at, pa := s.va, s.pa[0]
	ok, err := h.memory.Store(s.pa[0], s.first, v)
	if ok && s.first < s.size {
		at, pa = h.secondPart(s), s.pa[1]
		ok, err = h.memory.Store(s.pa[1], s.size-s.first, v>>(8*s.first))
	}
	switch {
	case err != nil:
		h.listener.Fail(err)
		return Refused
	case !ok:
		return h.fault(h.mmu.NoMemory(pa), s.kind, at)
	case h.observed:
		h.listener.Accessed(Access{s.va, s.pa[0], v & (^uint64(0) >> (64 - 8*s.size)), s.size, true})
	}
	return Retired
}

func kindOf(in *isa.Inst) mmu.Access {
	if in.Op.IsStore() {
		return mmu.Store
	}
	return mmu.Load
}

// access performs a plain load or store, integer or floating-point.
func (h *Hart) access(in *isa.Inst) Outcome {
	s, outcome := h.translate(in, kindOf(in), h.params.Unaligned)
	if outcome != Retired {
		return outcome
	}
	if !h.allows(&s) {
		return Refused
	}
	if in.Op.IsStore() {
		return h.store(&s, h.cpu.R[in.Rs2])
	}
	v, outcome := h.load(&s)
	if outcome != Retired {
		return outcome
	}
	if in.Op == isa.Load {
		v = signExtend(v, in.Width)
	} else if in.Op == isa.FLoad && in.Width == 4 {
		v |= state.Box
	}
	h.Set(in.Rd, v)
	return Retired
}

// Refill translates the address of a plain load or store as executing it would,
// and reports whether that has changed what translated code finds in the TLB.
func (h *Hart) Refill(in *isa.Inst) bool {
	va := h.address(in)
	if va&uint64(in.Width-1) != 0 {
		return false
	}
	entry := &h.cpu.Data[state.DataSlot(va)]
	before := *entry
	_, fault := h.mmu.Translate(va, uint64(in.Width), kindOf(in))
	return fault == mmu.NoFault && *entry != before
}

func signExtend(v uint64, width uint8) uint64 {
	spare := 64 - 8*width
	return uint64(int64(v<<spare) >> spare)
}
