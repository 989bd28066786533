package region

// This pass is redundant-check elimination. A guard is a run-time test that lets
// native code reach memory directly, or use an f register as a single; if it
// fails, native code exits. A forward data-flow analysis tracks what the guards so
// far have shown, and an instruction gets a guard only for what it lacks.
//
// A guard may ask for more than the guest will use, because failing it only costs
// time. So one guard is widened to serve the later accesses near the same base
// (lookahead.go), and moved out of loops (hoist.go). The pass also finds the edges
// on which the mapping of the next block's code must be checked.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// Path is how a load, a store or an atomic instruction reaches memory.
type Path uint8

// The paths.
const (
	// SharedPath relies on guards of the base register, and later accesses rely on
	// its guard. The address is Imm from Rs1, or through the TLB from the pointer in Slot.
	SharedPath Path = iota
	// AbsolutePath uses the address in Value, which is in the flat window.
	AbsolutePath
	// OwnPath computes the address first, and applies the guard to that.
	OwnPath
	// BytePath is like OwnPath, but always goes through the TLB. A store tests the
	// marks of its own bytes, so it can succeed beside translated code.
	BytePath
)

// Guard tests a register. Its zero value tests nothing.
type Guard struct {
	// Reg is the base of the spans. If it is an f register, the guard only tests
	// its NaN boxing.
	Reg isa.Reg
	// Readable.Lo is an aligned offset, unless Readable is empty or the region is
	// flat RV32 code.
	Alignment
	// Readable must be memory that loads may reach directly, and Writable memory
	// that takes plain stores. Through the TLB, Writable is empty or equals Readable,
	// and the guard puts the host address of Readable.Lo in Reg's pointer slot.
	Readable, Writable Span
	// Granules is the most granules of the attribute table that Writable can touch.
	Granules int32
	// SamePage predicts that the page is the one that the last guard of this base found.
	SamePage bool
}

// IsZero reports whether the guard tests nothing.
func (g *Guard) IsZero() bool { return *g == Guard{} }

const (
	granule = 1 << state.GranuleShift
	// entryPage is the pageBit of the region's entry.
	entryPage = 1
)

// A guarder holds the state of guard placement.
type guarder struct {
	*Region
	// after holds the facts at the end of each node.
	after []facts
	// pages lists the code mappings of the nodes so far.
	pages []state.Mapping
}

func (r *Region) placeGuards() {
	g := guarder{Region: r, after: r.planner.factPool.take(len(r.Nodes))}
	assumed := map[*Node]*facts{}
	for _, n := range r.Nodes {
		f := &g.after[n.Index]
		*f = g.onEntry(n)
		if n.headed != nil {
			r.hoist(n, f)
			assumed[n] = &r.planner.factPool.take(1)[0]
			*assumed[n] = *f
		}
		if !slices.Contains(g.pages, n.Block.Mapping) {
			g.pages = append(g.pages, n.Block.Mapping)
		}
		f.pages |= g.pageBit(n)
		for i := range n.Insts {
			g.guardInst(n, i, f)
		}
	}
	// The facts on back edges are known only now.
	for _, n := range r.Nodes {
		for _, e := range n.incoming {
			e.ChecksPage = n.Block.Mode&state.FlatFetch == 0 && g.pagesAlong(e)&g.pageBit(n) == 0 || n.Block.HasSecondMapping()
			if n.headed != nil {
				e.Guards = r.missingGuards(g.along(e), assumed[n])
			}
		}
	}
}

// pageBit returns the bit that stands for a node's code mapping. Mappings past the
// 64th get zero, so they are always checked.
func (g *guarder) pageBit(n *Node) uint64 { return 1 << slices.Index(g.pages, n.Block.Mapping) }

// along returns the facts at the start of an edge.
func (g *guarder) along(e *Edge) facts {
	if e.fromOutside() {
		return facts{pages: g.pagesAlong(e)}
	}
	return g.after[e.From.Index]
}

// pagesAlong returns the code mappings that have been checked at the start of an
// edge. Whoever enters a region has checked the entry's. The others survive a call,
// because a call does not return to native code once a mapping has changed.
func (g *guarder) pagesAlong(e *Edge) uint64 {
	if e.From == nil {
		return entryPage
	}
	return g.after[e.From.Index].pages
}

// onEntry returns the facts that hold on all the forward edges into a node.
func (g *guarder) onEntry(n *Node) (f facts) {
	first := true
	for _, e := range n.incoming {
		if e.isBack() {
			continue
		}
		other := g.along(e)
		if first {
			f, first = other, false
		} else {
			g.meet(&f, &other)
		}
	}
	return f
}

// guardInst places the guards of instruction i, and updates the facts for its result.
func (g *guarder) guardInst(n *Node, i int, f *facts) {
	in := &n.Insts[i]
	if in.Kind == Selected && (in.Op.IsAccess() || in.Op.IsAtomic()) && in.Path == SharedPath {
		g.guardAccess(n, i, f)
	}
	in.CheckBoxing = in.readsSingles() &^ f.boxed
	f.boxed |= in.CheckBoxing
	if g.addsConstant(in) {
		f.of[in.Rd] = g.afterAdding(f.of[in.Rs1], in.Imm)
		return
	}
	f.forget(in.writes())
	if in.writesSingle() {
		f.boxed |= setOf(in.Rd)
	}
}

// guardAccess chooses the path and the guard of an access to memory.
func (g *guarder) guardAccess(n *Node, i int, f *facts) {
	in := &n.Insts[i]
	own := g.needOf(in, in.Imm)
	switch level := n.Block.GuardLevelOf(i); {
	case level == code.ByteGuard:
		in.Path = BytePath
	case level == code.OwnGuard, in.Rs1 == isa.Zero, in.Op.IsAtomic():
		in.Path = OwnPath
	case !g.satisfies(f.of[in.Rs1], own):
		want, accesses := g.lookAhead(n, i, own)
		if accesses == 1 && !g.Flat {
			in.Path = OwnPath // No other access would use the pointer slot.
		} else {
			in.Guard = g.establish(f, in.Rs1, want)
		}
	}
	switch {
	case in.Path != SharedPath:
		final := g.needOf(in, 0)
		in.Guard = Guard{Alignment: final.Alignment, Readable: final.readable, Writable: final.writable, Granules: granulesOf(final)}
		if in.Path == OwnPath && g.Flat {
			g.trimOwnGuard(in, own, &f.of[in.Rs1])
		}
	case !g.Flat:
		in.Slot, in.Imm = f.of[in.Rs1].slot, in.Imm-f.of[in.Rs1].readable.Lo
	}
	// An lr or sc reads its physical page from the TLB, so the TLB itself must hit.
	reserves := in.Op == isa.Lr || in.Op == isa.Sc
	if !g.Flat && !in.Guard.Readable.IsEmpty() && in.Path != BytePath && !reserves {
		in.Guard.SamePage = in.Rs1 == isa.SP || n.innermost != nil && !n.innermost.irregular.Has(in.Rs1)
	}
}

// trimOwnGuard removes the redundant tests from the guard of a flat access on OwnPath.
func (r *Region) trimOwnGuard(in *Inst, own fact, base *fact) {
	// An aligned access cannot wrap, and a store that does fails the test of Writable.
	if r.isFlat32() && (!r.Unaligned || in.Op.IsStore()) {
		in.Guard.Readable = Span{}
	}
	if base.implies(own.Alignment) {
		in.Guard.Alignment = Alignment{}
	}
}

// needOf returns what must be known for an access at an offset from its base.
func (r *Region) needOf(in *Inst, offset int32) fact {
	need := fact{readable: spanOf(offset, in.Width)}
	if !r.Unaligned || in.Op.IsAtomic() {
		need.Alignment = alignmentOf(offset, in.Width)
	}
	if in.Op.IsStore() || in.Op.IsAtomic() && in.Op != isa.Lr {
		need.writable = need.readable
	}
	return need
}

// granulesOf returns the most granules that a fact's writable span can touch.
func granulesOf(f fact) int32 {
	if f.writable.IsEmpty() {
		return 0
	}
	latestStart := granule - 1 - int32(f.Mask) + f.misalignment(f.writable.Lo)
	return (latestStart + f.writable.Len() + granule - 1) / granule
}

// establish returns the guard that makes a register's fact satisfy want, and
// updates the facts for it.
func (r *Region) establish(f *facts, reg isa.Reg, want fact) Guard {
	have, g := &f.of[reg], Guard{Reg: reg}
	if !have.implies(want.Alignment) {
		g.Alignment, have.Alignment = want.Alignment, want.Alignment
	}
	if !r.Flat {
		f.forgetSlot(reg)
		want = widenForTLB(want)
		g.Readable, g.Writable = want.readable, want.writable
		have.readable, have.writable, have.slot = want.readable, want.writable, reg
		return g
	}
	if !have.writable.covers(want.writable) {
		have.writable = want.writable
		g.Writable, g.Granules = want.writable, granulesOf(*have)
	}
	if r.isFlat32() {
		// Nothing outside the flat window is writable, so that span has not wrapped.
		have.readable = have.readable.hull(g.Writable)
	}
	switch known := r.readableOf(*have); {
	case known.covers(want.readable):
	case r.isFlat32():
		// Each end that may wrap takes one comparison.
		if want.readable.Lo < known.Lo {
			g.Readable.Lo = want.readable.Lo
		}
		if want.readable.Hi > known.Hi {
			g.Readable.Hi = want.readable.Hi
		}
		have.readable = known.hull(want.readable)
	default:
		// If the lowest address is below 4 GiB, the flat window's slack covers the rest.
		lo := min(want.readable.Lo, 0)
		lo -= g.misalignment(lo)
		g.Readable = Span{lo, lo + state.FlatSlack}
		have.readable = known.hull(g.Readable)
	}
	return g
}
