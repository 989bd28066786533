package hart

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
)

// CSRAccess is what one CSR instruction did.
type CSRAccess struct {
	Number        csr.Number
	Read, Written bool
	Old           uint64 // the value read
	New           uint64 // the value written, before the register's rule applied
}

func (h *Hart) executeCSR(in *isa.Inst) Outcome {
	old, offered, remark := h.csrs.Execute(in)
	if remark.IsIllegal() {
		return h.illegal(in, remark)
	}
	if remark != isa.NoRemark {
		h.listener.Remark(in, remark)
	}
	h.Set(in.Rd, old)
	n := csr.Number(in.CSR)
	if in.WritesCSR() {
		if n >= csr.Pmpcfg0 && n < csr.Pmpaddr0+state.PMPEntries {
			h.mmu.ReloadPMP()
		}
		h.reselect()
	}
	if h.observed {
		h.listener.AccessedCSR(CSRAccess{n, in.ReadsCSR(), in.WritesCSR(), old, offered})
	}
	return Retired
}
