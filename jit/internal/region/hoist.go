package region

// This part of guard placement is loop-invariant code motion for guards. A loop's
// header assumes what the loop's usual path needs, and each edge into the header
// guards whatever it lacks of that. A back edge usually lacks nothing.

import "github.com/rvsim-project/rvsim/internal/isa"

// hoist turns the facts before a loop into those that its header assumes.
func (r *Region) hoist(header *Node, f *facts) {
	f.forget(header.headed.written)
	if header.headed.written == everything {
		f.pages &= entryPage
	}
	// A guard in the loop may replace any writable span, and reuse any pointer slot.
	for reg := range f.of {
		f.of[reg].writable = Span{}
		if !r.Flat {
			f.of[reg].readable = Span{}
		}
	}
	if l := header.hotPart; l.written != everything && !header.Block.NoHoisting {
		want := r.invariantNeeds(l)
		f.boxed |= want.boxed
		for reg, w := range want.of {
			if w != (fact{}) {
				f.of[reg] = w
			}
		}
	}
}

// invariantNeeds returns the facts that a loop's usual path needs, and that every
// iteration preserves.
func (r *Region) invariantNeeds(l *loop) (want facts) {
	// A single that the loop writes before it reads it needs no guard in front.
	var defined Set
	for _, n := range l.nodes {
		if n.frequency < l.header.frequency/4 {
			continue
		}
		for i := range n.Insts {
			in := &n.Insts[i]
			want.boxed |= in.readsSingles() &^ l.irregular &^ defined
			defined |= in.writes()
			if !mayShareGuard(n, i) || in.Rs1 == isa.Zero || l.irregular.Has(in.Rs1) {
				continue
			}
			base, need := &want.of[in.Rs1], r.needOf(in, in.Imm)
			switch {
			case !l.written.Has(in.Rs1):
				*base, _ = r.widen(*base, need)
			case l.strides[in.Rs1]&int32(need.Mask) == 0:
				// An induction variable keeps only its alignment.
				*base, _ = r.widen(*base, fact{Alignment: need.Alignment})
			}
		}
	}
	for reg, w := range want.of {
		if !r.Flat && !w.readable.IsEmpty() {
			w.slot = isa.Reg(reg)
			want.of[reg] = widenForTLB(w)
		}
	}
	return want
}

// missingGuards returns the guards that turn the facts on an edge into those wanted.
func (r *Region) missingGuards(have facts, want *facts) (guards []Guard) {
	for i, w := range want.of {
		reg, h := isa.Reg(i), have.of[i]
		switch {
		case !r.Flat && w.readable.IsEmpty():
			if !h.implies(w.Alignment) {
				guards = append(guards, Guard{Reg: reg, Alignment: w.Alignment})
			}
		case !r.satisfies(h, w), !r.Flat && (h.slot != w.slot || h.readable.Lo != w.readable.Lo):
			guards = append(guards, r.establish(&have, reg, w))
		}
	}
	for reg := range (want.boxed &^ have.boxed).All() {
		guards = append(guards, Guard{Reg: reg})
	}
	return guards
}
