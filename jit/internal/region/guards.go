package region

// This pass decides what each load, store and single must check. One guard
// serves all the accesses near one base, for as long as the base keeps its value.
// A guard may ask for more than the guest will use: failing only costs time.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// Path is how a load or store reaches memory.
type Path uint8

// The paths. Only a Shared one tells later accesses anything.
const (
	// Shared is at Imm from Rs1, or through the TLB from the pointer in Slot.
	Shared   Path = iota
	Absolute      // at the flat address in Value
	Alone         // with every check on the final address
	Marked        // likewise, through the TLB and the marks of each byte
)

// Guard tests a register. Its zero value tests nothing.
type Guard struct {
	Reg isa.Reg // an f register is tested for NaN boxing
	// Alignment agrees with Reach.Lo, unless that is for flat RV32 or is empty.
	Alignment
	// Through the TLB, Plain is empty or equals Reach, and the host address of
	// Reach.Lo goes to Reg's slot.
	Reach, Plain Span
	Granules     int32 // the most that Plain can touch
	// Steady means that the page is likely to be the one of the last such guard of the base.
	Steady bool
}

// IsZero reports whether the guard tests nothing.
func (g *Guard) IsZero() bool { return *g == Guard{} }

const (
	granule = 1 << state.GranuleShift
	// maxPlain is what four granules are sure to hold.
	maxPlain = 3*granule + 1
	// maxPaged keeps a group of accesses unlikely to straddle two pages.
	maxPaged = 128
)

type guarder struct {
	*Region
	after []facts // by node
	pages []state.Mapping
}

func (r *Region) placeGuards() {
	g := guarder{Region: r, after: r.planner.factPool.take(len(r.Nodes))}
	assumed := map[*Node]*facts{}
	for _, n := range r.Nodes {
		f := &g.after[n.Index]
		*f = g.onEntry(n)
		if n.heads != nil {
			r.hoist(n, f)
			assumed[n] = &r.planner.factPool.take(1)[0]
			*assumed[n] = *f
		}
		f.pages |= g.pageBit(n)
		for i := range n.Ops {
			g.guard(n, i, f)
		}
	}
	for _, n := range r.Nodes {
		for _, e := range n.in {
			e.ChecksPage = n.Block.Mode&state.FlatFetch == 0 && g.pagesAlong(e)&g.pageBit(n) == 0 || n.Block.HasSecondMapping()
			if n.heads != nil {
				e.Guards = r.missing(g.along(e), assumed[n])
			}
		}
	}
}

// pageBit numbers the region's mappings from the entry's. Those past the 64th have no bit.
func (g *guarder) pageBit(n *Node) uint64 {
	i := slices.Index(g.pages, n.Block.Mapping)
	if i < 0 {
		i, g.pages = len(g.pages), append(g.pages, n.Block.Mapping)
	}
	return 1 << i
}

// along returns the facts at the start of an edge.
func (g *guarder) along(e *Edge) facts {
	if e.fromOutside() {
		return facts{pages: g.pagesAlong(e)}
	}
	return g.after[e.From.Index]
}

// pagesAlong returns those about pages. Whoever enters a region has checked its
// first, and no call returns if a mapping has changed.
func (g *guarder) pagesAlong(e *Edge) uint64 {
	if e.From == nil {
		return 1
	}
	return g.after[e.From.Index].pages
}

func (g *guarder) onEntry(n *Node) (f facts) {
	first := true
	for _, e := range n.in {
		if e.isBack() {
			continue
		}
		if other := g.along(e); first {
			f, first = other, false
		} else {
			g.meet(&f, &other)
		}
	}
	return f
}

// guard plans one instruction, and moves the facts past it.
func (g *guarder) guard(n *Node, i int, f *facts) {
	op := &n.Ops[i]
	if op.Form == AsIs && (op.Op.IsAccess() || op.Op.IsAtomic()) && op.Path == Shared {
		g.guardAccess(n, i, f)
	}
	op.Unboxed = op.readsSingles() &^ f.boxed
	f.boxed |= op.Unboxed
	if g.isStep(op) {
		f.of[op.Rd] = g.stepped(f.of[op.Rs1], op.Imm)
		return
	}
	if f.forget(op.writes()); op.writesSingle() {
		f.boxed |= setOf(op.Rd)
	}
}

func (op *Op) readsSingles() Set {
	single := op.Width == 4
	if op.Op == isa.FCvtFloat {
		single = !single
	}
	if !single || !op.Op.IsFloat() || op.Op.IsAccess() || op.Op == isa.FMvToX {
		return 0
	}
	return op.reads() >> isa.F0 << isa.F0
}

func (op *Op) writesSingle() bool { return op.Form == AsIs && op.Rd.IsFloat() && op.Width == 4 }

func (g *guarder) guardAccess(n *Node, i int, f *facts) {
	op := &n.Ops[i]
	own := g.needOf(op, op.Imm)
	switch level := n.Block.GuardLevelOf(i); {
	case level == code.ByteGuard:
		op.Path = Marked
	case level == code.OwnGuard, op.Rs1 == isa.Zero, op.Op.IsAtomic():
		op.Path = Alone
	case !g.satisfies(f.of[op.Rs1], own):
		want, accesses := g.lookAhead(n, i, own)
		if accesses == 1 && !g.Flat {
			op.Path = Alone
		} else {
			op.Guard = g.establish(f, op.Rs1, want)
		}
	}
	switch {
	case op.Path != Shared:
		final := g.needOf(op, 0)
		op.Guard = Guard{Alignment: final.Alignment, Reach: final.reach, Plain: final.plain, Granules: granulesOf(final)}
		if op.Path == Alone && g.Flat {
			g.trimAlone(op, own, &f.of[op.Rs1])
		}
	case !g.Flat:
		op.Slot, op.Imm = f.of[op.Rs1].slot, op.Imm-f.of[op.Rs1].reach.Lo
	}
	// An lr or sc reads its physical page from the TLB, so a hit in a cursor is not enough.
	reserves := op.Op == isa.Lr || op.Op == isa.Sc
	if !g.Flat && op.Guard.Reach.Len() > 0 && op.Path != Marked && !reserves {
		op.Guard.Steady = op.Rs1 == isa.SP || n.inner != nil && !n.inner.jumbled.Has(op.Rs1)
	}
}

// trimAlone spares a lone flat access the tests that others imply.
func (r *Region) trimAlone(op *Op, own fact, base *fact) {
	if r.wraps() && (!r.Unaligned || op.Op.IsStore()) {
		op.Guard.Reach = Span{}
	}
	if base.implies(own.Alignment) {
		op.Guard.Alignment = Alignment{}
	}
}

// needOf returns what must be known for an access at an offset from its base.
func (r *Region) needOf(op *Op, offset int32) fact {
	need := fact{reach: spanOf(offset, op.Width)}
	if !r.Unaligned || op.Op.IsAtomic() {
		need.Alignment = alignmentOf(offset, op.Width)
	}
	if op.Op.IsStore() || op.Op.IsAtomic() && op.Op != isa.Lr {
		need.plain = need.reach
	}
	return need
}

func (r *Region) satisfies(have, want fact) bool {
	return have.implies(want.Alignment) && r.reachOf(have).covers(want.reach) && have.plain.covers(want.plain)
}

func granulesOf(f fact) int32 {
	if f.plain.Len() <= 0 {
		return 0
	}
	latestStart := granule - 1 - int32(f.Mask) + f.past(f.plain.Lo)
	return (latestStart + f.plain.Len() + granule - 1) / granule
}

// establish returns the guard that makes a register's fact satisfy want.
func (r *Region) establish(f *facts, reg isa.Reg, want fact) Guard {
	have, g := &f.of[reg], Guard{Reg: reg}
	if !have.implies(want.Alignment) {
		g.Alignment, have.Alignment = want.Alignment, want.Alignment
	}
	if !r.Flat {
		f.reuseSlot(reg)
		want = pagedForm(want)
		g.Reach, g.Plain = want.reach, want.plain
		have.reach, have.plain, have.slot = want.reach, want.plain, reg
		return g
	}
	if !have.plain.covers(want.plain) {
		have.plain = want.plain
		g.Plain, g.Granules = want.plain, granulesOf(*have)
	}
	if r.wraps() {
		have.reach = have.reach.hull(g.Plain) // nothing outside the window is plain
	}
	switch known := r.reachOf(*have); {
	case known.covers(want.reach):
	case r.wraps():
		if want.reach.Lo < known.Lo {
			g.Reach.Lo = want.reach.Lo
		}
		if want.reach.Hi > known.Hi {
			g.Reach.Hi = want.reach.Hi
		}
		have.reach = known.hull(want.reach)
	default:
		lo := min(want.reach.Lo, 0)
		lo -= g.past(lo)
		g.Reach = Span{lo, lo + state.FlatSlack}
		have.reach = known.hull(g.Reach)
	}
	return g
}

// pagedForm widens a fact to what one look into the TLB shows.
func pagedForm(f fact) fact {
	if f.reach.Lo -= f.past(f.reach.Lo); f.plain.Len() > 0 {
		f.plain = f.reach
	}
	return f
}

// reuseSlot forgets the pointer that a slot held.
func (f *facts) reuseSlot(slot isa.Reg) {
	for i := range f.of {
		if f.of[i].slot == slot {
			f.of[i] = fact{Alignment: f.of[i].Alignment}
		}
	}
}
