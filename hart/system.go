package hart

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
)

// system implements ext.System, whose comments describe the methods. It is a type
// of its own so that they do not become public methods of Hart. Those for memory
// are in access.go and atomic.go, and ReturnFrom is in trap.go.
type system struct{ *Hart }

func (h system) Jump(target uint64) (ok bool) {
	target &= h.addressMask
	if target != h.core.AlignPC(target) {
		h.Raise(state.InstructionMisaligned, target)
		return false
	}
	h.next = target
	return true
}

func (h system) Raise(cause state.Cause, value uint64) {
	h.raise(Trap{Cause: Cause(cause), Value: value})
}

func (h system) WaitForInterrupt() { h.waiting = true }

func (h system) FenceTranslations(address, asid isa.Reg) {
	addressValue, asidValue := h.Get(address), h.Get(asid)
	h.mmu.Fence(unlessZero(address, &addressValue), unlessZero(asid, &asidValue))
}

func unlessZero(r isa.Reg, v *uint64) *uint64 {
	if r == isa.Zero {
		return nil
	}
	return v
}

// CSRAccess is what one CSR instruction did.
type CSRAccess struct {
	Number        csr.Number
	Read, Written bool
	// Old is the value that was read. New is the value that was written, before the
	// register made it legal.
	Old, New uint64
}

func (h system) AccessCSR(in *isa.Inst) {
	old, offered, remark := h.csrs.Execute(in)
	if remark.IsIllegal() {
		h.illegal(in, remark)
		return
	}
	if remark != isa.NoRemark {
		h.listener.Remark(in, remark)
	}
	h.Set(in.Rd, old)
	if in.WritesCSR() {
		if row := ext.CSRs().Lookup(in.CSR); row != nil && row.AffectsPMP {
			h.mmu.ReloadPMP()
		}
		h.refreshMode()
	}
	if h.observed {
		h.listener.AccessedCSR(CSRAccess{csr.Number(in.CSR), in.ReadsCSR(), in.WritesCSR(), old, offered})
	}
}
