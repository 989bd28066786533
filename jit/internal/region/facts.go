package region

// This file has the lattice of guard placement: what is known, at one point of
// the program, about the memory near each register's value.

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
)

// Span is the offsets [Lo, Hi) from a register's value.
type Span struct{ Lo, Hi int32 }

func spanOf(offset int32, size uint8) Span { return Span{offset, offset + int32(size)} }

// Len returns the number of bytes, or 0 or less if there are none.
func (s Span) Len() int32 { return s.Hi - s.Lo }

// IsEmpty reports whether the span has no bytes.
func (s Span) IsEmpty() bool { return s.Len() <= 0 }

func (s Span) covers(t Span) bool { return t.IsEmpty() || s.Lo <= t.Lo && t.Hi <= s.Hi }
func (s Span) minus(n int32) Span { return Span{s.Lo - n, s.Hi - n} }

// hull returns the smallest span that covers both.
func (s Span) hull(t Span) Span {
	switch {
	case s.IsEmpty():
		return t
	case t.IsEmpty():
		return s
	}
	return Span{min(s.Lo, t.Lo), max(s.Hi, t.Hi)}
}

func (s Span) intersection(t Span) Span {
	if both := (Span{max(s.Lo, t.Lo), min(s.Hi, t.Hi)}); !both.IsEmpty() {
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

// misalignment returns how far an offset from the register lies above an aligned address.
func (a Alignment) misalignment(offset int32) int32 {
	return int32((uint8(offset) - a.Phase) & a.Mask)
}

// A fact is what is known, or needed, about the memory near one register's value.
type fact struct {
	Alignment
	// Native code may load from readable, and store to writable, without a further check.
	readable, writable Span
	// slot matters only through the TLB. It names the pointer slot that holds the
	// host address of readable.Lo. There is one slot for each x register.
	slot isa.Reg
}

// facts is what the guards on all paths to a point have shown.
type facts struct {
	of [isa.F0]fact
	// boxed holds the f registers that are known to be NaN-boxed.
	boxed Set
	// pages has the pageBit of each code mapping that has been checked.
	pages uint64
}

func (f *facts) forget(regs Set) {
	f.boxed &^= regs
	for r := range (regs & xRegisters).All() {
		f.of[r] = fact{}
	}
}

// forgetSlot forgets what depends on the pointer in a slot, which is about to be overwritten.
func (f *facts) forgetSlot(slot isa.Reg) {
	for i := range f.of {
		if f.of[i].slot == slot {
			f.of[i] = fact{Alignment: f.of[i].Alignment}
		}
	}
}

// meet reduces f to what also holds in other.
func (r *Region) meet(f, other *facts) {
	f.boxed &= other.boxed
	f.pages &= other.pages
	for i := range f.of {
		a, b := &f.of[i], &other.of[i]
		for !b.implies(a.Alignment) {
			a.Mask >>= 1
			a.Phase &= a.Mask
		}
		if r.Flat || a.slot == b.slot && a.readable.Lo == b.readable.Lo {
			a.readable, a.writable = a.readable.intersection(b.readable), a.writable.intersection(b.writable)
		} else {
			a.readable, a.writable = Span{}, Span{}
		}
	}
}

// isFlat32 reports whether the region is RV32 code that uses the flat window. Then
// every register holds an address in the window. But a guest's base plus offset
// wraps at 4 GiB and the host's does not, so guards must rule that out.
func (r *Region) isFlat32() bool { return r.Flat && r.XLEN == 32 }

// readableOf returns a fact's readable span, with what needs no guard: in flat
// RV32 code, that is the aligned unit in which the register's value lies.
func (r *Region) readableOf(f fact) Span {
	if !r.isFlat32() {
		return f.readable
	}
	below := f.misalignment(0)
	return f.readable.hull(Span{-below, int32(f.Mask) + 1 - below})
}

func (r *Region) satisfies(have, want fact) bool {
	return have.implies(want.Alignment) && r.readableOf(have).covers(want.readable) && have.writable.covers(want.writable)
}

// afterAdding returns what a fact about a register says about that register plus n.
func (r *Region) afterAdding(f fact, n int32) fact {
	moved := fact{Alignment: Alignment{f.Mask, (f.Phase - uint8(n)) & f.Mask}}
	const far = state.FlatSlack
	switch {
	case f.readable.IsEmpty(), n < -far || n > far, f.readable.Lo < -far || f.readable.Lo > far:
	case r.isFlat32() && !r.readableOf(f).covers(spanOf(n, 1)):
		// The sum may have wrapped.
	default:
		moved.readable, moved.writable, moved.slot = f.readable.minus(n), f.writable.minus(n), f.slot
	}
	return moved
}

// widenForTLB widens a fact to what one look-up in the TLB shows. That tests a
// single span with an aligned start, for either loads or stores.
func widenForTLB(f fact) fact {
	f.readable.Lo -= f.misalignment(f.readable.Lo)
	if !f.writable.IsEmpty() {
		f.writable = f.readable
	}
	return f
}
