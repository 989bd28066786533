package randprog

import (
	"fmt"
	"slices"
)

type loop struct {
	counter    reg
	iterations int
	up         bool
	// A jump to next continues the loop, and a jump to exit leaves it.
	next, exit string
	// If detached is true, the present code may not jump to those labels.
	detached bool
}

// newLoop takes a register for the counter of a loop.
func (g *generator) newLoop(iterations int) loop {
	return loop{counter: g.take(), iterations: iterations, up: g.oneIn(2), next: g.label("next"), exit: g.label("exit")}
}

func (g *generator) longestLoop() loop {
	return slices.MaxFunc(g.loops, func(a, b loop) int { return a.iterations - b.iterations })
}

// late returns a value that the counter has in one of the last iterations.
func (g *generator) late(l loop) int {
	left := g.between(1, max(l.iterations/4, 1))
	if l.up {
		return l.iterations - left
	}
	return left
}

func (g *generator) loop() {
	most := g.Iterations / g.weight
	if most < 2 {
		g.block(3)
		return
	}
	l := g.newLoop(g.between(max(most/2, 2), most))
	hasInner := most >= 16 && g.free().count() >= spareRegisters+3 && g.oneIn(2)
	if hasInner {
		l.iterations = pick(g, g.between(2, 8), g.between(2, most/4), most/4)
	}
	inherited := len(g.pointers)
	for range g.rng.IntN(3) {
		g.pointers = append(slices.Clip(g.pointers), g.newPointer(l.iterations))
	}
	g.repeat(l, func() {
		g.block(pick(g, 2, 5, 12, 30/len(g.loops)))
		if hasInner {
			for range pick(g, 1, 1, 2) {
				g.scoped(g.innerLoop)
				g.block(3)
			}
		}
		if len(g.loops) > 1 && g.oneIn(2) {
			g.scoped(g.leaveLoop)
			g.block(3)
		}
		for _, p := range g.pointers[inherited:] {
			if p.stride != 0 {
				g.emit("addi $1, $1, $2", p.base, p.stride)
			}
		}
	})
}

// repeat wraps a body in one of the shapes that compilers give to loops.
func (g *generator) repeat(l loop, body func()) {
	top, step, limit := g.label("loop"), -1, zero
	if l.up {
		step, limit = 1, g.take()
		g.emit("li $1, 0; li $2, $3", l.counter, limit, l.iterations)
	} else {
		g.emit("li $1, $2", l.counter, l.iterations)
	}
	code := g.capture(func() {
		g.loops, g.weight = append(slices.Clip(g.loops), l), g.weight*l.iterations
		body()
	})
	if g.oneIn(6) {
		// A second entry makes the loop irreducible.
		g.emit("bgez $1, 1f; j $2; 1:", g.source(), l.next)
	}
	g.emit("$1:", top)
	g.out.append(code)
	g.emit("$1: $2 $3, $3, $4", l.next, g.oneOf("addi | addiw"), l.counter, step)
	switch {
	case code.size > branchReach || g.oneIn(5):
		g.emit("beq $1, $2, $3; j $4", l.counter, limit, l.exit, top)
	case l.up:
		g.emit("$1 $2, $3, $4", g.oneOf("bne blt bltu"), l.counter, limit, top)
	default:
		g.emit("$1 $2, $3", g.oneOf("bnez bgtz"), l.counter, top)
	}
	g.emit("$1:", l.exit)
}

// innerLoop writes a loop that may prefer other registers than the loop around it.
func (g *generator) innerLoop() {
	if g.oneIn(2) {
		g.preferences = g.choosePreferences()
	}
	g.mayEndAtPage(g.loop)
}

// leaveLoop breaks out of an enclosing loop, or continues it. The outermost is
// left only in its last iterations, so that it gets hot first.
func (g *generator) leaveLoop() {
	level := pick(g, len(g.loops)-1, g.rng.IntN(len(g.loops)))
	l := g.loops[level]
	jump := func(label string) func() { return func() { g.emit("j $1", label) } }
	switch {
	case l.detached:
	case level > 0:
		g.sometimes(jump(pick(g, l.exit, l.exit, l.next)))
	case g.oneIn(2):
		g.rarely(jump(l.next))
	default:
		t := g.member(g.free())
		g.emit("li $1, $2", t, g.late(l))
		g.unless(fmt.Sprintf("bne %v, %v", t, l.counter), jump(l.exit))
	}
}

// detached marks code from which no jump may leave the enclosing loops.
func (g *generator) detached() {
	g.loops = slices.Clone(g.loops)
	for i := range g.loops {
		g.loops[i].detached = true
	}
}

// tightLoop writes a loop with few iterations, several exits, and a body that may be
// small enough to unroll.
func (g *generator) tightLoop() {
	p := pointer{base: g.take(), stride: 8 * g.between(-2, 2)}
	from := g.somePointer()
	p.aligned = from.aligned
	g.emit("mv $1, $2", p.base, from.base)
	g.preferences = g.choosePreferences()
	l := g.newLoop(g.between(1, 9))
	access := func() { g.access(p, 0) }
	leave := func() { g.emit("$1, $2", g.condition(), l.exit) }
	g.mayEndAtPage(func() {
		g.repeat(l, func() {
			for range g.between(1, 5) {
				g.scoped(pick(g, g.arithmetic, g.arithmetic, g.observeRecent, g.floatArithmetic, g.leaveLoop, leave, access))
			}
			g.emit("addi $1, $1, $2", p.base, p.stride)
		})
	})
}

// phaseChange writes a small loop that switches to another path once it is compiled,
// and stays on that path for so long that it is compiled again.
func (g *generator) phaseChange() {
	l, change := g.newLoop(30*g.Iterations), g.take()
	early := "blt"
	if l.up {
		g.emit("li $1, $2", change, l.iterations/20)
	} else {
		early = "bge"
		g.emit("li $1, $2", change, l.iterations-l.iterations/20)
	}
	body := func() {
		g.straight(3)
		g.unless(fmt.Sprintf("%s %v, %v", early, l.counter, change), func() {
			g.straight(4)
			g.observeRecent()
		})
	}
	if g.oneIn(3) {
		g.repeat(l, body)
		return
	}
	// Behind a call through a register, the new path cannot take over the whole loop.
	link := g.takeLink()
	g.repeat(l, func() {
		g.emit("la $1, $2; jalr $1, 0($1)", link, g.elsewhere("function", func() {
			body()
			g.jumpRegister(link)
		}))
	})
}
