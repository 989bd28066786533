package randprog

// atomicAddress takes a register for an address that, outside Full, is aligned.
func (g *generator) atomicAddress() reg {
	p, base := g.somePointer(), g.take()
	mask := -8
	if g.Scope == Full {
		mask = pick(g, -8, -4, -1)
	}
	g.emit("andi $1, $2, $3", base, p.base, mask)
	return base
}

// stableAddress avoids the window outside Full: QEMU 7.2 reports the fault of
// an AMO's read half as a load's.
func (g *generator) stableAddress() reg {
	if g.Scope == Full || !g.paged {
		return g.atomicAddress()
	}
	base := g.take()
	g.emit("li $1, $2", base, g.arenaMiddle())
	return base
}

func (g *generator) amo() {
	base, rs := g.stableAddress(), g.source()
	op := g.word("swap add xor and or min max minu maxu")
	g.emit("amo$1.$2 $3, $4, ($5), $6", op, g.word("w | d"), pick(g, g.destOrZero(), g.dest(), base), rs, base, g.rng.IntN(4))
	if g.oneIn(2) {
		g.emit("fence")
	}
	g.fold()
}

// reservation pairs an lr with one sc or two. In Full programs anything may come
// between them, and the sc may have another width, or no lr at all.
func (g *generator) reservation() {
	base, width := g.stableAddress(), g.word("w | d")
	if g.Scope != Full || !g.oneIn(8) {
		g.emit("lr.$1 $2, ($3)", width, g.destOrZero(), base)
	}
	g.straight(2)
	if g.Scope == Full {
		g.scoped(pick(g, g.fold, g.accessGroup, g.trap, g.leafCall, g.sideExit, g.amo,
			func() { g.emit("xori $1, $1, $2", base, pick(g, 4, 8, 64)) },
			func() { g.emit("sw $1, 0($2)", g.source(), base) },
			func() { width = g.word("w | d") }))
	}
	for range g.between(1, 2) {
		rs, rd := g.source(), pick(g, g.dest(), g.destOrZero())
		g.emit("sc.$1 $2, $3, ($4)", width, rd, rs, base)
		g.keep(rd)
	}
}

// compareAndSwap is the usual loop, which gives up if the old value is not the
// one expected. Its tries are counted, as an sc that traps never succeeds.
func (g *generator) compareAndSwap() {
	base, tries, old := g.stableAddress(), g.take(), g.take()
	width, retry, end := g.word("w | d"), g.label("retry"), g.label("swapped")
	g.emit("li $1, 3; $2: lr.$3 $4, ($5)", tries, retry, width, old, base)
	g.emit("$1 $2, $3, $4", g.word(branches), old, g.source(), end)
	failed := g.dest()
	g.compute(failed, old, g.source())
	g.emit("sc.$1 $2, $2, ($3); beqz $2, $4", width, failed, base, end)
	g.emit("addi $1, $1, -1; bnez $1, $2; $3:", tries, retry, end)
	if g.Scope != Full { // leave no reservation, whose lifetime is not fixed
		g.emit("lr.w $1, ($2); sc.w $1, $1, ($2)", tries, base)
	}
	g.keep(old)
}
