package randprog

import (
	"fmt"
	"slices"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/test/asm"
)

const (
	bufferSize = 0x6000
	// A pointer stays within maxTravel bytes of the boundary that it was aimed at, and
	// its accesses stay within reach bytes.
	maxTravel = 0x1800
	reach     = bufferSize / 2
)

// A pointer is a reserved register at which any 12-bit offset is harmless.
type pointer struct {
	base   reg
	stride int
	// If aligned is true, no access through the pointer may be misaligned.
	aligned bool
	// If mayBeCode is true, a store may change only the top byte of a word, which
	// holds an immediate.
	mayBeCode bool
}

func (g *generator) bufferMiddle() uint64 { return g.data + reach }

// edges returns the addresses at which a fast path for memory is likely to
// end: the wrap, the sign bit, 4 GiB, the last physical address, and memory
// that nothing has written yet.
func (g *generator) edges() []uint64 {
	return []uint64{0, 1 << 31, 1 << 32, 1 << 56, g.main + 0x400000, g.main + 0x500000, g.remapped + dataSlot*pageSize}
}

func (g *generator) edgeRanges() (ranges []Range) {
	if g.Scope != Full {
		return nil
	}
	edges := g.edges()
	// Word arithmetic on a pointer cuts it to 32 bits, which may lead to other RAM.
	for _, addr := range append(g.edges(), g.bufferMiddle()) {
		if cut := uint64(int32(addr)); g.XLEN == 64 && !slices.Contains(edges, cut) && cut != addr {
			edges = append(edges, cut)
		}
	}
	for _, edge := range edges {
		for _, addr := range []uint64{edge - reach, edge} {
			if addr < 1<<34 || g.XLEN == 64 && addr < 1<<56 {
				ranges = append(ranges, Range{addr, reach})
			}
		}
	}
	return ranges
}

// newPointer aims a pointer so that it crosses a boundary late in a loop.
func (g *generator) newPointer(iterations int) pointer {
	p := pointer{base: g.take(pick(g, sp, g.member(primes), zero))}
	boundary := g.bufferMiddle()
	switch {
	case g.paged && g.oneIn(3):
		boundary, p.aligned = g.remappedOrAlias()+(dataSlot+1)*pageSize, g.Scope != Full
	case g.Scope == Full && g.oneIn(3):
		boundary = pick(g, g.edges()...)
	}
	p.stride = pick(g, 0, 8, 8, -8, 16, 64, -24, g.between(-4, 4))
	if max(p.stride, -p.stride)*iterations > maxTravel || p.aligned && p.stride%8 != 0 {
		p.stride = 0
	}
	distance := p.stride * g.between(iterations*3/4, iterations) &^ 7
	if p.stride == 0 {
		distance = 8 * pick(g, g.between(-4, 4), g.between(-200, 200))
	}
	g.emit("li $1, $2", p.base, boundary-uint64(distance))
	return p
}

func (g *generator) somePointer() pointer {
	if len(g.pointers) == 0 {
		return g.newPointer(0)
	}
	return pick(g, g.pointers...)
}

// disturbPointer makes a base that has long been good misaligned or far away.
func (g *generator) disturbPointer() {
	p := g.somePointer()
	g.rarely(func() {
		switch {
		case p.aligned:
		case g.Scope == Full && g.oneIn(2):
			g.emit("li $1, $2", p.base, pick(g, g.edges()...)+uint64(4*g.between(-8, 4)))
		default:
			g.emit("xori $1, $1, $2", p.base, pick(g, 1, 2, 4, 8, 64))
		}
	})
}

// A field is a load or a store, and the offset at which it is made.
type field struct {
	row    *ext.Inst
	offset int
}

func (g *generator) fieldNear(offset int) field {
	rows := g.rows.accesses
	if g.oneIn(10) {
		rows = g.rows.floatAccesses
	}
	return field{pick(g, rows...), min(max(offset+g.between(-24, 24), -2048), 2047)}
}

// access writes one load or store near an offset.
func (g *generator) access(p pointer, near int) { g.accessField(p, g.fieldNear(near)) }

func (g *generator) accessField(p pointer, f field) {
	row, offset := f.row, f.offset
	if p.aligned || !g.slowPathOneIn(40) {
		offset &= -int(row.Width)
	}
	switch {
	case p.mayBeCode && (row.UsesFPU || row.Op.IsStore()):
		g.emit("sb $1, $2($3)", g.source(), offset|3, p.base)
	case row.UsesFPU:
		g.emit("$1 $2, $3($4)", row.Name, g.floatReg(row.Width != doubleWidth), offset, p.base)
	case row.Op.IsStore():
		g.emit("$1 $2, $3($4)", row.Name, g.source(), offset, p.base)
	default:
		g.emit("$1 $2, $3($4)", row.Name, g.destOrZero(), offset, p.base)
	}
}

// accessGroup writes neighbouring accesses, which one check might cover.
func (g *generator) accessGroup() { g.accessesAt(g.somePointer()) }

func (g *generator) accessesAt(p pointer) {
	near := pick(g, 0, 0, 0, 24, g.immediate())
	for range g.between(1, 6) {
		g.access(p, pick(g, near, near, near, near, near, g.immediate()))
		if g.oneIn(3) {
			pick(g, g.arithmetic, g.observeRecent)()
		}
	}
	g.observeRecent()
}

// pointerWidth returns the suffix for arithmetic on a pointer. A word is enough in
// User programs. In Full ones it may not be, and the access then faults or lands
// elsewhere.
func (g *generator) pointerWidth() string {
	if g.XLEN == 64 && g.Scope != Portable && g.oneIn(3) {
		return "w"
	}
	return ""
}

// indexed points rd a little past a pointer, by a distance that the data decide.
func (g *generator) indexed(rd reg, p pointer) pointer {
	g.emit("andi $1, $2, 0x1f8; add$3 $1, $1, $4", rd, g.source(), g.pointerWidth(), p.base)
	return pointer{base: rd, aligned: p.aligned}
}

// indexedAccess moves its base between accesses, and may load over it.
func (g *generator) indexedAccess() {
	p := g.somePointer()
	q := g.indexed(g.take(), p)
	g.accessesAt(q)
	g.emit("addi$1 $2, $2, $3", g.pointerWidth(), q.base, 8*g.between(-8, 8))
	g.access(q, 0)
	if g.oneIn(2) {
		g.emit("lw $1, 0($1)", q.base)
		g.observe(q.base)
	}
}

// accessThroughTemporary computes an address for one access alone.
func (g *generator) accessThroughTemporary() {
	p := g.somePointer()
	q := pointer{base: g.take(), aligned: p.aligned}
	g.emit("addi$1 $2, $3, $4", g.pointerWidth(), q.base, p.base, 8*g.between(-16, 16))
	g.access(q, 0)
	g.reserved &^= q.base.set()
	g.overwrite(q.base.set())
}

// absoluteAccess uses an address that is known at translation.
func (g *generator) absoluteAccess() {
	p := pointer{base: g.take()}
	switch {
	case g.Scope == Full && g.oneIn(8):
		p.base = zero
	case g.Scope == Full && g.oneIn(7):
		g.emit("li $1, $2", p.base, pick(g, g.edges()...))
	case g.oneIn(2):
		g.emit("li $1, $2", p.base, g.bufferMiddle())
	default:
		g.emit("la $1, buffer + $2", p.base, reach+8*g.between(-99, 99))
	}
	g.accessesAt(p)
}

func (g *generator) shortAccesses() {
	if !g.compressed {
		return
	}
	for range g.between(1, 5) {
		g.scoped(g.shortAccess)
	}
}

// shortAccess writes a compressed load or store, if the registers for one are free.
func (g *generator) shortAccess() {
	p, row := g.somePointer(), pick(g, g.rows.shortAccesses...)
	bases := registersOf(asm.Find(row, ext.RoleBase))
	base, r := g.take(g.member(g.free()&bases)), g.member(g.free()&primes)
	if r == zero || base.set()&bases == 0 {
		return
	}
	g.emit("mv $1, $2", base, p.base)
	g.emitRow(row, func(o *ext.Operand) any {
		switch {
		case o.Role == ext.RoleBase:
			return base
		case asm.IsFloat(o):
			return fmt.Sprint("f", int(r))
		case asm.IsRegister(o):
			return r
		}
		return g.anyValue(o)
	})
	g.observe(r)
}

// storeThenLoad reads a value back, after a store that may alias it.
func (g *generator) storeThenLoad() {
	p, offset := g.somePointer(), 8*g.between(-2, 2)
	g.emit("$1 $2, $3($4)", g.oneOf("sw sx sh sb"), g.source(), offset, p.base)
	if g.oneIn(4) {
		g.emit("sw $1, $2($3)", g.source(), offset+4, p.base)
	}
	switch g.rng.IntN(3) {
	case 0:
		alias := g.take()
		g.emit("andi $1, $2, 7; add $1, $1, $3; sb $4, $5($1)", alias, g.varying(), p.base, g.source(), offset)
	case 1:
		g.access(g.somePointer(), offset)
	}
	rd := g.dest()
	g.emit("$1 $2, $3($4)", g.oneOf("lw lx lh lbu | lwu"), rd, offset, p.base)
	g.observe(rd)
}

// deadResult computes a value that only a trap handler or a limit can see.
func (g *generator) deadResult() {
	p, rd := g.somePointer(), g.take()
	g.compute(rd, g.source(), g.source())
	g.access(p, 0)
	g.compute(rd, g.checksum, p.base)
}

// loadedPointer loads a base from memory, so a translator knows nothing about it. In
// Full programs, one in edgeOdds of its values lies beside an edge.
func (g *generator) loadedPointer(edgeOdds int) pointer {
	return pointer{base: g.cycle(func() string {
		if g.Scope == Full && g.oneIn(edgeOdds) {
			return hex(pick(g, g.edges()...) + uint64(pick(g, -8, 8*g.between(-12, 12), 8*g.between(-12, 12))))
		}
		return hex(g.bufferMiddle() + uint64(8*g.between(-300, 300)))
	})}
}

func (g *generator) chasePointer() { g.accessesAt(g.loadedPointer(8)) }

// spill stores a run of registers and loads some back, as prologues and
// epilogues do.
func (g *generator) spill() {
	p, words, gap := g.somePointer(), g.between(2, 16), 8*pick(g, 1, 1, -1, 2, 3)
	first := -gap * g.rng.IntN(words)
	for i := range words {
		g.emit("sx $1, $2($3)", g.source(), first+gap*i, p.base)
	}
	for range g.between(1, 4) {
		g.emit("lx $1, $2($3)", g.dest(), first+gap*g.rng.IntN(words), p.base)
	}
	g.observeRecent()
}
