package randprog

// atomicAddress takes a register for an address. Only in Full programs may that be
// misaligned.
func (g *generator) atomicAddress() reg {
	p, base := g.somePointer(), g.take()
	mask := -8
	if g.Scope == Full {
		mask = pick(g, -8, -4, -1)
	}
	g.emit("andi $1, $2, $3", base, p.base, mask)
	return base
}

// stableAddress is like atomicAddress, but only Full programs use the remapped area.
// QEMU 7.2 reports a fault in the read of an AMO as a load fault.
func (g *generator) stableAddress() reg {
	if g.Scope == Full || !g.paged {
		return g.atomicAddress()
	}
	base := g.take()
	g.emit("li $1, $2", base, g.bufferMiddle())
	return base
}

func (g *generator) amo() {
	base, rs := g.stableAddress(), g.source()
	g.emit("$1 $2, $3, ($4), $5", g.nameOf(g.rows.amos), pick(g, g.destOrZero(), g.dest(), base), rs, base, g.rng.IntN(4))
	if g.oneIn(2) {
		g.emit("fence")
	}
	g.observeRecent()
}

// reservation pairs an lr with one sc or two. In Full programs anything may come
// between them, and the sc may have another width, or no lr at all.
func (g *generator) reservation() {
	base, width := g.stableAddress(), g.oneOf("w | d")
	if g.Scope != Full || !g.oneIn(8) {
		g.emit("lr.$1 $2, ($3)", width, g.destOrZero(), base)
	}
	g.straight(2)
	if g.Scope == Full {
		g.scoped(pick(g, g.observeRecent, g.accessGroup, g.trap, g.leafCall, g.sideExit, g.amo,
			func() { g.emit("xori $1, $1, $2", base, pick(g, 4, 8, 64)) },
			func() { g.emit("sw $1, 0($2)", g.source(), base) },
			func() { width = g.oneOf("w | d") }))
	}
	for range g.between(1, 2) {
		rs, rd := g.source(), pick(g, g.dest(), g.destOrZero())
		g.emit("sc.$1 $2, $3, ($4)", width, rd, rs, base)
		g.observe(rd)
	}
}

// compareAndSwap is the usual loop, which gives up if the old value is not the
// one expected. Its tries are counted, as an sc that traps never succeeds.
func (g *generator) compareAndSwap() {
	base, tries, old := g.stableAddress(), g.take(), g.take()
	width, retry, end := g.oneOf("w | d"), g.label("retry"), g.label("swapped")
	g.emit("li $1, 3; $2: lr.$3 $4, ($5)", tries, retry, width, old, base)
	g.emit("$1 $2, $3, $4", g.nameOf(g.rows.branches), old, g.source(), end)
	failed := g.dest()
	g.compute(failed, old, g.source())
	g.emit("sc.$1 $2, $2, ($3); beqz $2, $4", width, failed, base, end)
	g.emit("addi $1, $1, -1; bnez $1, $2; $3:", tries, retry, end)
	if g.Scope != Full {
		// Leave no reservation, because the specification does not fix how long it lasts.
		g.emit("lr.w $1, ($2); sc.w $1, $1, ($2)", tries, base)
	}
	g.observe(old)
}
