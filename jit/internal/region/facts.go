package region

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
)

// Span is the offsets [Lo, Hi) from a register's value.
type Span struct{ Lo, Hi int32 }

func spanOf(offset int32, size uint8) Span { return Span{offset, offset + int32(size)} }

// Len returns the number of bytes, or 0 or less if there are none.
func (s Span) Len() int32 { return s.Hi - s.Lo }

func (s Span) covers(t Span) bool { return t.Len() <= 0 || s.Lo <= t.Lo && t.Hi <= s.Hi }
func (s Span) minus(n int32) Span { return Span{s.Lo - n, s.Hi - n} }

func (s Span) hull(t Span) Span {
	switch {
	case s.Len() <= 0:
		return t
	case t.Len() <= 0:
		return s
	}
	return Span{min(s.Lo, t.Lo), max(s.Hi, t.Hi)}
}

func (s Span) overlap(t Span) Span {
	if both := (Span{max(s.Lo, t.Lo), min(s.Hi, t.Hi)}); both.Len() > 0 {
		return both
	}
	return Span{}
}

// Alignment says that a register's value plus Phase has the bits of Mask clear.
type Alignment struct{ Mask, Phase uint8 }

func alignmentOf(offset int32, size uint8) Alignment {
	return Alignment{size - 1, uint8(offset) & (size - 1)}
}

func (a Alignment) implies(b Alignment) bool { return a.Mask >= b.Mask && a.Phase&b.Mask == b.Phase }

// past returns how far an offset lies above an aligned address.
func (a Alignment) past(offset int32) int32 { return int32((uint8(offset) - a.Phase) & a.Mask) }

// A fact is what is known about the addresses around one register's value.
type fact struct {
	Alignment
	reach Span // may be read directly
	plain Span // may also be written directly
	// Through the TLB, this slot holds the host address of reach.Lo.
	slot isa.Reg
}

// facts is what the guards on all paths to a point have shown.
type facts struct {
	of    [isa.F0]fact
	boxed Set
	pages uint64 // the mappings that have been checked, numbered by the pass
}

func (f *facts) forget(regs Set) {
	f.boxed &^= regs
	for r := range (regs & (1<<isa.F0 - 1)).All() {
		f.of[r] = fact{}
	}
}

func (r *Region) meet(f, other *facts) {
	f.boxed &= other.boxed
	f.pages &= other.pages
	for i := range f.of {
		a, b := &f.of[i], &other.of[i]
		for !b.implies(a.Alignment) {
			a.Mask >>= 1
			a.Phase &= a.Mask
		}
		if r.Flat || a.slot == b.slot && a.reach.Lo == b.reach.Lo {
			a.reach, a.plain = a.reach.overlap(b.reach), a.plain.overlap(b.plain)
		} else {
			a.reach, a.plain = Span{}, Span{}
		}
	}
}

// wraps reports whether host addresses differ from guest ones past 4 GiB.
func (r *Region) wraps() bool { return r.Flat && r.XLEN == 32 }

// reachOf adds what needs no guard: on RV32 every value is a flat address.
func (r *Region) reachOf(f fact) Span {
	if !r.wraps() {
		return f.reach
	}
	below := f.past(0)
	return f.reach.hull(Span{-below, int32(f.Mask) + 1 - below})
}

// stepped returns what a fact says about its register plus n.
func (r *Region) stepped(f fact, n int32) fact {
	moved := fact{Alignment: Alignment{f.Mask, (f.Phase - uint8(n)) & f.Mask}}
	const far = state.FlatSlack
	switch {
	case f.reach.Len() <= 0, n < -far || n > far, f.reach.Lo < -far || f.reach.Lo > far:
	case r.wraps() && !r.reachOf(f).covers(spanOf(n, 1)):
	default:
		moved.reach, moved.plain, moved.slot = f.reach.minus(n), f.plain.minus(n), f.slot
	}
	return moved
}
