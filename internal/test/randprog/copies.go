package randprog

// This file writes accesses through copies of a pointer. A translator may carry
// what it has checked from one copy to the next.

import "fmt"

// walkPointer makes accesses through copies of a base. The copies move by constants,
// on some paths only, so what is known about one says something about the others.
func (g *generator) walkPointer() {
	p := g.somePointer()
	copies := []pointer{{base: g.take(), aligned: p.aligned}, {base: g.take(), aligned: p.aligned}}
	step := func() int {
		if !p.aligned && g.oneIn(12) {
			return g.between(-4, 4)
		}
		return 8 * pick(g, 0, 1, -1, g.between(-8, 8), g.between(-40, 40))
	}
	g.emit("addi $1, $3, $4; addi $2, $3, $5", copies[0].base, copies[1].base, p.base, step(), step())
	move := func() {
		g.emit("addi $1, $2, $3", pick(g, copies...).base, pick(g, p, copies[0], copies[1]).base, step())
	}
	for range g.between(2, 8) {
		switch g.rng.IntN(8) {
		case 0, 1, 2:
			move()
		case 3:
			g.unless(fmt.Sprintf("bltz %v", g.source()), pick(g, move, func() { g.access(pick(g, copies...), 0) }))
		}
		g.access(pick(g, p, copies[0], copies[1]), 0)
	}
	g.observeRecent()
}

// A view is a pointer at a known distance from the start of a record.
type view struct {
	pointer
	distance int
}

// viewsOfRecords reaches the same few fields through two registers, which are
// derived from each other and move from record to record.
func (g *generator) viewsOfRecords() {
	records := []view{{pointer: g.loadedPointer(2)}, {pointer: g.rarelyBadPointer()}}
	fields := make([]field, g.between(2, 4))
	near := pick(g, 0, 0, 0, g.between(-200, 200))
	for i := range fields {
		fields[i] = g.fieldNear(near)
	}
	use := func(v view) {
		for _, f := range fields {
			if !g.oneIn(4) {
				g.accessField(v.pointer, field{f.row, f.offset - v.distance})
			}
		}
		g.observeRecent()
	}
	body := func() {
		a, b := g.deriveView(g.take(), records[0]), g.deriveView(g.take(), records[1])
		use(pick(g, records...))
		for range g.between(3, 8) {
			if g.oneIn(2) {
				a, b = b, a
			}
			if g.oneIn(3) {
				a = view{pointer: g.indexed(a.base, pick(g, records...).pointer)}
			} else {
				a = g.deriveView(a.base, pick(g, a, b, b, b, pick(g, records...)))
			}
			for _, v := range []view{a, pick(g, b, b, pick(g, records...))} {
				if g.oneIn(4) {
					g.often(func() { use(g.deriveView(g.take(), v)) })
				} else {
					use(v)
				}
			}
		}
	}
	if g.oneIn(2) {
		body()
	} else {
		// The records stay put in this loop, so their checks may move out of it.
		g.repeat(g.newLoop(g.between(1, 4)), body)
	}
}

// deriveView points rd near or far into the record of another view.
func (g *generator) deriveView(rd reg, from view) view {
	v := from
	v.base, v.distance = rd, 8*pick(g, 0, g.between(-8, 8), g.between(-40, 40), g.between(-120, 120))
	g.emit("addi $1, $2, $3", rd, from.base, v.distance-from.distance)
	return v
}
