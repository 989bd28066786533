package randprog

// fenceI follows a store to code. Full programs often leave it out, because in
// rvsim such stores take effect at once.
func (g *generator) fenceI() {
	if g.Scope != Full || g.oneIn(3) {
		g.emit("fence.i")
	}
}

// placeSite puts the code to be patched after the patch in the same block,
// before it, or in a function that the block is linked to.
func (g *generator) placeSite(site, patch func()) {
	switch g.rng.IntN(3) {
	case 0:
		g.mostlyRarely(patch)
		site()
	case 1:
		site()
		g.mostlyRarely(patch)
	default:
		link := g.takeLink()
		function := g.elsewhere("patched", func() {
			site()
			g.jumpRegister(link)
		})
		g.jumpAndLink(link, function)
		g.mostlyRarely(patch)
		g.jumpAndLink(link, function)
	}
}

// patchImmediate overwrites the upper half of an instruction, in which any value is valid.
func (g *generator) patchImmediate() {
	site, rd := g.label("site"), g.take()
	g.placeSite(func() {
		g.emit("$1: $2 $3, x0, 1", site, g.oneOf("addi xori"), rd)
		g.observe(rd)
	}, func() {
		g.emit("la $1, $2; "+pick(g, "sh $3, 2($1)", "sb $3, 3($1)"), g.take(), site, g.varying())
		g.fenceI()
	})
}

// replaceInstruction swaps four bytes for others that may differ in length or
// in where they go next.
func (g *generator) replaceInstruction() {
	site, rd := g.label("site"), g.take()
	template := func() string {
		return g.elsewhere("template", func() {
			switch n := g.rng.IntN(5); {
			case n == 0:
				g.emit("j . + 8")
			case n == 1:
				g.emit("$1 $2, $3, . + 8", g.nameOf(g.rows.branches), g.source(), g.source())
			case n == 2 && g.compressed:
				g.emit("c.addi $1, 3; c.slli $1, 1", rd)
			default:
				g.compute(rd, g.source(), g.source())
			}
		})
	}
	g.placeSite(func() {
		g.emit(".balign 4; $1: nop; addi $2, $2, 5", site, rd)
		g.observe(rd)
	}, func() {
		from, t := g.cycle(template), g.take()
		g.emit("lhu $1, 2($2); slli $1, $1, 16; lhu $2, 0($2); or $1, $1, $2", t, from)
		g.emit(pick(g, "la $1, $2; sw $3, 0($1)", "la $1, $2; amoswap.w x0, $3, ($1)"), from, site, t)
		g.fenceI()
	})
}

// dataBesideCode updates a word that has instructions on both sides.
func (g *generator) dataBesideCode() {
	word, p, t := g.label("beside"), g.take(), g.take()
	update := func() {
		g.emit("la $1, $2; lw $3, 0($1); add $3, $3, $4; sw $3, 0($1)", p, word, t, g.source())
		g.observe(t)
	}
	if g.Scope == Full {
		update()
	} else {
		g.rarely(update) // Each store makes QEMU translate the whole page again.
	}
	g.emit("j 1f; .balign 4; $1: .word 1; 1:", word)
}

// sweepIntoCode stores through a pointer that moves up through data and, in a
// loop's last iterations, reaches a function that the loop calls.
func (g *generator) sweepIntoCode() {
	const dataWords, codeWords = 40, 4
	link, p, value, rd := g.takeLink(), g.take(), g.take(), g.take()
	function := g.label("swept")
	g.elsewhere("sweep", func() {
		g.emit(".balign 4; .zero $1; $2:", 4*dataWords, function)
		for range codeWords {
			g.emit("addi $1, $1, 1", rd)
		}
		g.jumpRegister(link)
	})
	g.rarely(func() {
		const addi = 0x13
		g.emit("la $1, $2 - $3", p, function, 4*dataWords)
		g.emit("li $1, $2; slli $3, $4, 20; or $1, $1, $3", value, int(rd)<<15|int(rd)<<7|addi, link, g.checksum)
		g.repeat(g.newLoop((dataWords+codeWords)/2), func() {
			g.emit("sw $1, 0($2); sw $1, 4($2); addi $2, $2, 8; jal $3, $4", value, p, link, function)
		})
	})
	g.jumpAndLink(link, function)
	g.observe(rd)
}

// storesAroundCode stores on both sides of a function from one base, which now
// and then moves so that the middle store falls on an instruction.
func (g *generator) storesAroundCode() {
	link, p, rd := g.takeLink(), g.take(), g.take()
	function, before, after := g.label("surrounded"), 4*g.between(3, 30), 4*g.between(4, 30)
	g.elsewhere("data", func() {
		g.emit(".balign 4; .zero $1; $2: addi $3, $3, 1; jr $4; .zero $5", before, function, rd, link, after)
	})
	g.emit("la $1, $2 - 4", p, function)
	g.rarely(func() { g.emit("addi $1, $1, 4", p) })
	g.emit("sw $1, $2($3); sb $1, 3($3); sw $1, $4($3)", g.varying(), 4-before, p, after)
	g.jumpAndLink(link, function)
	g.observe(rd)
}

// pointIntoCode makes accesses through a pointer that now and then points into a
// function instead of the buffer.
func (g *generator) pointIntoCode() {
	link, rd, p := g.takeLink(), g.take(), pointer{base: g.take(), aligned: true, mayBeCode: true}
	function := g.label("pointed_at")
	g.elsewhere("padding", func() {
		g.emit(".balign 8; $1:", function)
		for range 2 * branchyReach / 4 {
			g.emit("addi $1, $1, 1", rd)
		}
		g.jumpRegister(link)
	})
	g.emit("la $1, $2 + $3; li $4, $5; sub $1, $1, $4", p.base, function, branchyReach, link, g.bufferMiddle())
	g.nonzeroRarely(p.base)
	g.emit("add $1, $1, $2", p.base, link)
	g.branchyAccesses(p)
	g.fenceI()
	g.jumpAndLink(link, function)
	g.observe(rd)
}
