package randprog

func (g *generator) takeLink() reg { return g.take(pick(g, ra, ra, ra, ra, t0, zero)) }

// jumpAndLink calls a label in one of the ways that compilers do.
func (g *generator) jumpAndLink(link reg, target string) {
	t := pick(g, link, g.member(g.free()))
	switch {
	case g.oneIn(4):
		g.emit("1: auipc $1, %hi($2 - 1b); jalr $3, %lo($2 - 1b)($1)", t, target, link)
	case g.compressed && link == ra && g.oneIn(4):
		g.emit("la $1, $2; c.jalr $1", t, target)
	default:
		g.emit("jal $1, $2", link, target)
	}
}

// call runs any fragments in a function. That saves its link register as compiled
// code does, and may end in a tail call.
func (g *generator) call() {
	link := g.takeLink()
	slot := g.variable("0")
	function := g.elsewhere("function", func() {
		g.emit("la $1, $2; sx $3, 0($1)", g.member(g.free()), slot, link)
		g.scoped(func() {
			g.reserved &^= link.set()
			g.detached()
			g.block(5)
		})
		g.emit("la $1, $2; lx $1, 0($1)", link, slot)
		if g.oneIn(3) {
			g.tailCall(g.leaf(link))
		} else {
			g.jumpRegister(link)
		}
	})
	for range g.between(1, 2) {
		g.jumpAndLink(link, function)
		g.arithmetic()
	}
}

func (g *generator) tailCall(target string) {
	if g.oneIn(2) {
		g.emit("j $1", target)
	} else {
		g.emit("la $1, $2; jr $1", g.member(g.free()), target)
	}
}

// leaf writes a function small enough to inline. On a rare path it may return
// past the instruction after its call, so that instruction must be safe to skip.
func (g *generator) leaf(link reg) string {
	return g.elsewhere("leaf", func() {
		g.straight(4)
		if len(g.pointers) > 0 && g.oneIn(2) {
			g.accessGroup()
		}
		if g.oneIn(2) {
			g.rarely(func() {
				g.straight(2)
				g.emit(pick(g, "jr $1", "jalr x0, 4($1)", "addi $1, $1, 4", "jalr $1, 0($1)"), link)
			})
		}
		g.observeRecent()
		g.jumpRegister(link)
	})
}

func (g *generator) leafCall() {
	link := g.takeLink()
	leaf := g.leaf(link)
	for range g.between(1, 3) {
		g.jumpAndLink(link, leaf)
		g.arithmetic()
	}
}

// callChain nests small functions to around the depth at which inlining ends. Each
// keeps its link in a register, and may take a rare path before it returns.
func (g *generator) callChain() {
	link := g.takeLink()
	var function func(depth int) string
	function = func(depth int) string {
		return g.elsewhere("chained", func() {
			g.straight(3)
			if depth > 0 {
				saved := g.take()
				g.emit("mv $1, $2", saved, link)
				g.jumpAndLink(link, function(depth-1))
				g.emit("mv $1, $2", link, saved)
			}
			pick(g, g.sideExit, g.arithmetic, g.observeRecent)()
			g.jumpRegister(link)
		})
	}
	g.jumpAndLink(link, function(g.between(1, 4)))
}

// indirectCall has a target that changes in every iteration, or only rarely.
func (g *generator) indirectCall() {
	link := g.takeLink()
	leaves := []string{g.leaf(link), g.leaf(link), g.leaf(link)}
	slot, p := g.variable(leaves[0]), g.take()
	g.emit("la $1, $2", p, slot)
	pick(g, g.rarely, g.scoped)(func() {
		g.emit("sx $1, 0($2)", g.cycle(func() string { return pick(g, leaves...) }), p)
	})
	g.emit("lx $1, 0($1); jalr $2, 0($1)", p, link)
	g.arithmetic()
}

// recursion is mostly shallow, but once goes deep enough to overflow a stack of
// predicted returns. At the bottom it may abandon its stack frames, as longjmp does.
func (g *generator) recursion() {
	link, stack, depth := g.takeLink(), g.take(sp), g.take()
	self, after := g.label("recurse"), g.label("unwound")
	g.elsewhere("function", func() {
		g.emit("$1: addi $2, $2, -XBYTES; sx $3, 0($2); addi $4, $4, -1", self, stack, link, depth)
		g.straight(2)
		g.emit("blez $1, 1f; jal $2, $3; j 2f; 1:", depth, link, self)
		if g.oneIn(2) {
			g.emit("andi $1, $2, $3; bnez $1, 2f; la $4, $5; jr $4", depth, g.varying(), pick(g, 0, 1, 31), link, after)
		}
		g.emit("2: lx $1, 0($2); addi $2, $2, XBYTES", link, stack)
		g.observeRecent()
		g.jumpRegister(link)
	})
	g.emit("la $1, stack_top; li $2, $3", stack, depth, g.between(1, 5))
	outermost := g.loops[0]
	if g.weight/outermost.iterations <= 16 {
		g.emit("li $1, $2; bne $1, $3, 1f; li $4, $5; 1:", link, g.late(outermost), outermost.counter, depth, g.between(20, stackSize/8))
	}
	g.emit("jal $1, $2; $3:", link, self, after)
}

// coroutine swaps two links, so that calls and returns never pair up.
func (g *generator) coroutine() {
	mine, theirs, swaps := g.take(ra), g.take(), g.between(1, 3)
	g.emit("la $1, $2", theirs, g.elsewhere("coroutine", func() {
		for range swaps {
			g.straight(2)
			g.emit("jalr $1, 0($2)", theirs, mine)
		}
	}))
	for range swaps {
		g.emit("jalr $1, 0($2)", mine, theirs)
		g.straight(2)
	}
}
