package region

// This part of guard placement is check widening. A new guard looks along the
// likely path, and also tests what the later accesses near its base will need.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

const (
	// maxAhead bounds the instructions that one guard looks at.
	maxAhead = 256

	// maxFlatSpan bounds the readable span of a guard in the flat window.
	maxFlatSpan = 4096
	// maxPagedSpan bounds it through the TLB, so that it seldom straddles two pages.
	maxPagedSpan = 128
	// maxWritableSpan is the longest span that can touch only four granules.
	maxWritableSpan = 3*granule + 1
)

// mayShareGuard reports whether instruction i is an access that may rely on another's guard.
func mayShareGuard(n *Node, i int) bool {
	in := &n.Insts[i]
	return in.Kind == Selected && in.Op.IsAccess() && in.Path == SharedPath && n.Block.GuardLevelOf(i) == code.SharedGuard
}

// widen returns want, widened by the need of another access if one guard can test both.
func (r *Region) widen(want, need fact) (_ fact, ok bool) {
	both := fact{Alignment: want.Alignment, readable: want.readable.hull(need.readable), writable: want.writable.hull(need.writable)}
	if need.implies(want.Alignment) {
		both.Alignment = need.Alignment
	}
	limit := int32(maxPagedSpan)
	if r.Flat {
		limit = maxFlatSpan
	}
	if !both.implies(need.Alignment) || both.readable.Len() > limit || both.writable.Len() > maxWritableSpan {
		return want, false
	}
	return both, true
}

// lookAhead widens the need of instruction i by those of later accesses, whose base
// is the same or differs from it by a constant. It also counts the accesses covered.
func (r *Region) lookAhead(n *Node, i int, want fact) (_ fact, accesses int) {
	// Each register in derived holds the first base plus its distance.
	var distance [isa.F0]int32
	derived, stores := setOf(n.Insts[i].Rs1), !want.writable.IsEmpty()
	for left := maxAhead; left > 0 && derived != 0; left-- {
		in := &n.Insts[i]
		if mayShareGuard(n, i) && derived.Has(in.Rs1) {
			need := r.needOf(in, distance[in.Rs1]+in.Imm)
			if r.isFlat32() && distance[in.Rs1] != 0 {
				// The guard must also show that the derived base has not wrapped.
				need.readable = need.readable.hull(spanOf(distance[in.Rs1], 1))
			}
			// A load's guard must not ask for a page to be dirty, nor to have been written.
			if !stores {
				need.writable = Span{}
			}
			if wider, ok := r.widen(want, need); ok {
				want = wider
				accesses++
			}
		}
		if r.addsConstant(in) && derived.Has(in.Rs1) && in.Imm == int32(int16(in.Imm)) {
			derived |= setOf(in.Rd)
			distance[in.Rd] = distance[in.Rs1] + in.Imm
		} else {
			derived &^= in.writes()
		}
		i++
		if i == len(n.Insts) {
			e := n.likeliest()
			if e == nil || e.To == nil || e.fromOutside() || e.To.headed != nil {
				break
			}
			n, i = e.To, 0
		}
	}
	if stores && r.isFlat32() && want.readable.Len() <= maxWritableSpan {
		// The test of a writable span makes that of the readable one redundant.
		want.writable = want.readable
	}
	return want, accesses
}
