package randprog

// This file writes accesses that go wrong in a few iterations, in the middle of hot code.

// rarelyBadPointer returns a pointer that is good in most iterations. In the others it
// is misaligned, far away or unmapped, and no branch has warned of that.
func (g *generator) rarelyBadPointer() pointer {
	good := g.somePointer()
	p := pointer{base: g.take(), aligned: good.aligned}
	switch {
	case g.paged && g.oneIn(2):
		g.emit("li $1, $2; xor $1, $1, $3", p.base, g.remapped+unmappedSlot*pageSize, good.base)
	case g.Scope == Full && g.oneIn(2):
		g.emit("li $1, $2; xor $1, $1, $3", p.base, pick(g, g.edges()...)+uint64(8*g.between(-5, 5)), good.base)
	case good.aligned:
		g.emit("li $1, 8", p.base)
	default:
		g.emit("li $1, $2", p.base, pick(g, 1, 2, 4))
	}
	g.nonzeroRarely(p.base)
	g.emit("xor $1, $1, $2", p.base, good.base)
	return p
}

// accessesOnSomePaths joins paths on which a translator has learnt different things
// about a base register.
func (g *generator) accessesOnSomePaths() {
	g.branchyAccesses(pick(g, g.somePointer, g.rarelyBadPointer)())
}

// branchyReach is how far from its pointer branchyAccesses may go.
const branchyReach = 128

// branchyAccesses moves a copy of a pointer and uses it, each on some paths only.
func (g *generator) branchyAccesses(from pointer) {
	p := from
	p.base = g.take()
	g.emit("mv $1, $2", p.base, from.base)
	access := func() {
		for range g.between(1, 2) {
			g.access(p, 0)
		}
	}
	move := func() {
		distance := 8 * g.between(-6, 6)
		g.emit("addi $1, $1, $2", p.base, distance)
		g.access(p, pick(g, 0, -distance))
	}
	// Two moves at most keep the accesses within branchyReach.
	steps := []func(){access, access, access, access, move, move}
	g.rng.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
	for _, step := range steps[:g.between(2, len(steps))] {
		pick(g, g.scoped, g.often)(step)
	}
	access()
}

// faultInMidBlock computes results before and after accesses that may fault.
func (g *generator) faultInMidBlock() {
	p := g.rarelyBadPointer()
	for range g.between(1, 3) {
		g.straight(8)
		g.access(p, 0)
	}
	g.straight(8)
}
