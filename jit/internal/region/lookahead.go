package region

// These are the two sources of what a guard asks for beyond its own access: the
// likely path ahead of it, and the loop that it stands before.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// maxAhead bounds the instructions that one guard looks at.
const maxAhead = 256

func mayShare(n *Node, i int) bool {
	op := &n.Ops[i]
	return op.Form == AsIs && op.Op.IsAccess() && op.Path == Shared && n.Block.GuardLevelOf(i) == code.SharedGuard
}

// join widens want by another access's need, if one guard can test both.
func (r *Region) join(want *fact, need fact) bool {
	both := fact{Alignment: want.Alignment, reach: want.reach.hull(need.reach), plain: want.plain.hull(need.plain)}
	if need.implies(want.Alignment) {
		both.Alignment = need.Alignment
	}
	const maxFlat = 4096
	limit := int32(maxPaged)
	if r.Flat {
		limit = maxFlat
	}
	if !both.implies(need.Alignment) || both.reach.Len() > limit || both.plain.Len() > maxPlain {
		return false
	}
	*want = both
	return true
}

// lookAhead widens the need of an access to the later ones from the same base,
// or from copies of it that have moved by constants.
func (r *Region) lookAhead(n *Node, i int, want fact) (_ fact, accesses int) {
	var distance [isa.F0]int32
	copies, stores := setOf(n.Ops[i].Rs1), want.plain.Len() > 0
	for left := maxAhead; left > 0 && copies != 0; left-- {
		op := &n.Ops[i]
		if mayShare(n, i) && copies.Has(op.Rs1) {
			need := r.needOf(op, distance[op.Rs1]+op.Imm)
			if r.wraps() && distance[op.Rs1] != 0 {
				need.reach = need.reach.hull(spanOf(distance[op.Rs1], 1)) // so that the copy has not wrapped
			}
			// A load must not ask for a page to be dirty, nor to have been written.
			if !stores {
				need.plain = Span{}
			}
			if r.join(&want, need) {
				accesses++
			}
		}
		if r.isStep(op) && copies.Has(op.Rs1) && op.Imm == int32(int16(op.Imm)) {
			copies, distance[op.Rd] = copies|setOf(op.Rd), distance[op.Rs1]+op.Imm
		} else {
			copies &^= op.writes()
		}
		if i++; i == len(n.Ops) {
			e := n.likeliest()
			if e == nil || e.To == nil || e.fromOutside() || e.To.heads != nil {
				break
			}
			n, i = e.To, 0
		}
	}
	if stores && r.wraps() && want.reach.Len() <= maxPlain {
		want.plain = want.reach // one test then does for both
	}
	return want, accesses
}

// hoist turns the facts before a loop into those that its header assumes. Each
// edge into the header guards whatever it lacks of them.
func (r *Region) hoist(header *Node, f *facts) {
	f.forget(header.heads.written)
	if header.heads.written == everything {
		f.pages &= 1 // the entry's
	}
	for reg := range f.of {
		if f.of[reg].plain = (Span{}); !r.Flat {
			f.of[reg].reach = Span{} // the loop may reuse any slot
		}
	}
	if l := header.core; l.written != everything && !header.Block.NoHoisting {
		want := r.demandOf(l)
		f.boxed |= want.boxed
		for reg, w := range want.of {
			if w != (fact{}) {
				f.of[reg] = w
			}
		}
	}
}

// demandOf returns what a loop's usual path needs, and every pass preserves.
func (r *Region) demandOf(l *loop) (want facts) {
	var fresh Set // singles that the header makes before any use
	for _, n := range l.nodes {
		if n.frequency < l.header.frequency/4 {
			continue
		}
		for i := range n.Ops {
			op := &n.Ops[i]
			want.boxed |= op.readsSingles() &^ l.jumbled &^ fresh
			fresh |= op.writes()
			if !mayShare(n, i) || op.Rs1 == isa.Zero || l.jumbled.Has(op.Rs1) {
				continue
			}
			if need := r.needOf(op, op.Imm); !l.written.Has(op.Rs1) {
				r.join(&want.of[op.Rs1], need)
			} else if l.strides[op.Rs1]&int32(need.Mask) == 0 {
				r.join(&want.of[op.Rs1], fact{Alignment: need.Alignment})
			}
		}
	}
	for reg, w := range want.of {
		if !r.Flat && w.reach.Len() > 0 {
			w.slot = isa.Reg(reg)
			want.of[reg] = pagedForm(w)
		}
	}
	return want
}

// missing returns the guards that turn the facts on an edge into those wanted.
func (r *Region) missing(have facts, want *facts) (guards []Guard) {
	for i, w := range want.of {
		reg, h := isa.Reg(i), have.of[i]
		switch {
		case !r.Flat && w.reach.Len() <= 0:
			if !h.implies(w.Alignment) {
				guards = append(guards, Guard{Reg: reg, Alignment: w.Alignment})
			}
		case !r.satisfies(h, w), !r.Flat && (h.slot != w.slot || h.reach.Lo != w.reach.Lo):
			guards = append(guards, r.establish(&have, reg, w))
		}
	}
	for reg := range (want.boxed &^ have.boxed).All() {
		guards = append(guards, Guard{Reg: reg})
	}
	return guards
}
