package mmu

import (
	"math/bits"
	"slices"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

const anyAccess = Load | Store | Fetch

// pmp is the PMP registers decoded into address ranges.
type pmp struct {
	registers   state.PMP
	implemented bool
	// regions holds the active entries, in order of priority.
	regions []region
	// everywhere holds, for each mode, the accesses that are allowed in the whole address space.
	everywhere [4]Access
}

// A region is an active PMP entry. It covers the addresses from lo up to, but not including, hi.
type region struct {
	lo, hi  uint64
	permits Access
	locked  bool
}

func (r region) touches(pa, size uint64) bool { return pa < r.hi && r.lo < pa+size }

func (p *pmp) decode(registers *state.PMP, params *param.Hart) {
	p.registers, p.implemented, p.regions = *registers, params.PMPRegisters > 0, p.regions[:0]
	for i, cfg := range registers.Cfg[:params.PMPRegisters] {
		r := region{permits: Access(cfg) & anyAccess, locked: cfg&state.PMPLock != 0}
		switch addr := registers.Address(i, params.PMPGrain); cfg & state.PMPMatch {
		case state.PMPTOR:
			r.hi = addr << 2
			if i > 0 {
				r.lo = registers.Addr[i-1] >> params.PMPGrain << params.PMPGrain << 2
			}
		case state.PMPNA4:
			r.lo, r.hi = addr<<2, addr<<2+4
		case state.PMPNAPOT:
			// The size is at most 2^57, so it cannot overflow.
			size := uint64(8) << bits.TrailingZeros64(^addr)
			r.lo = addr << 2 &^ (size - 1)
			r.hi = r.lo + size
		}
		if r.lo < r.hi {
			p.regions = append(p.regions, r)
		}
	}
	for mode := range p.everywhere {
		p.everywhere[mode] = p.permitted(csr.Privilege(mode), 0, 1<<params.AddressBits)
	}
}

// permitted returns what mode may do to size bytes at pa in a single access.
// What it permits for a range it also permits for any part of that range.
func (p *pmp) permitted(mode csr.Privilege, pa, size uint64) Access {
	for _, r := range p.regions {
		switch {
		case !r.touches(pa, size):
		case pa < r.lo || pa+size > r.hi:
			return 0
		case mode == csr.Machine && !r.locked:
			return anyAccess
		default:
			return r.permits
		}
	}
	if mode == csr.Machine || !p.implemented {
		return anyAccess
	}
	return 0
}

// matches reports whether any entry matches a byte of the access.
func (p *pmp) matches(pa, size uint64) bool {
	return slices.ContainsFunc(p.regions, func(r region) bool { return r.touches(pa, size) })
}

// uniformAround returns a range around pa, within its page, in which the same PMP entry
// decides every access.
func (p *pmp) uniformAround(pa uint64) (lo, hi uint64) {
	lo = pa &^ (state.PageSize - 1)
	hi = lo + state.PageSize
	for _, r := range p.regions {
		for _, edge := range [...]uint64{r.lo, r.hi} {
			if edge <= pa {
				lo = max(lo, edge)
			} else {
				hi = min(hi, edge)
			}
		}
		if r.lo <= pa && pa < r.hi {
			break
		}
	}
	return lo, hi
}
