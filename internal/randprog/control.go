package randprog

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
)

// branchReach is how far a conditional branch surely goes.
const branchReach = 4000

type loop struct {
	counter reg
	turns   int
	up      bool
	exit    string
}

// late returns a value that the counter has in one of the last turns.
func (g *generator) late(l loop) int {
	left := g.between(1, max(l.turns/4, 1))
	if l.up {
		return l.turns - left
	}
	return left
}

func (g *generator) loop() {
	most := g.Turns / g.weight
	if most < 2 {
		g.block(3)
		return
	}
	l := loop{counter: g.take(), turns: g.between(max(most/2, 2), most), up: g.oneIn(2), exit: g.label("exit")}
	hasInner := most >= 16 && g.free().count() >= spareRegisters+3 && g.oneIn(2)
	if hasInner {
		l.turns = pick(g, g.between(2, 8), g.between(2, most/4), most/4)
	}
	inherited := len(g.pointers)
	for range g.rng.IntN(3) {
		g.pointers = append(slices.Clip(g.pointers), g.newPointer(l.turns))
	}
	g.loops, g.weight = append(slices.Clip(g.loops), l), g.weight*l.turns
	g.repeat(l, func() {
		g.block(pick(g, 2, 5, 12, 30/len(g.loops)))
		if hasInner {
			g.scoped(g.loop)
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
		g.emit("li $1, 0; li $2, $3", l.counter, limit, l.turns)
	} else {
		g.emit("li $1, $2", l.counter, l.turns)
	}
	code := g.capture(body)
	if g.oneIn(6) { // a second entry makes the loop irreducible
		middle := g.label("middle")
		g.emit("bgez $1, 1f; j $2; 1:", g.source(), middle)
		code.add("$1:", middle)
	}
	g.emit("$1:", top)
	g.out.append(code)
	g.emit("$1 $2, $2, $3", g.word("addi | addiw"), l.counter, step)
	switch {
	case code.size > branchReach || g.oneIn(5):
		g.emit("beq $1, $2, $3; j $4", l.counter, limit, l.exit, top)
	case l.up:
		g.emit("$1 $2, $3, $4", g.word("bne blt bltu"), l.counter, limit, top)
	default:
		g.emit("$1 $2, $3", g.word("bnez bgtz"), l.counter, top)
	}
	g.emit("$1:", l.exit)
}

// unless skips body when a condition, such as "beq x1, x2", holds.
func (g *generator) unless(condition string, body func()) {
	code, end := g.capture(body), g.label("endif")
	if code.size > branchReach {
		g.emit("$1, 1f; j 2f; 1: j $2; 2:", condition, end)
	} else {
		g.emit("$1, $2", condition, end)
	}
	g.out.append(code)
	g.emit("$1:", end)
}

// rarely runs body on a few turns of the longest enclosing loop, or on a
// single late one.
func (g *generator) rarely(body func()) {
	l := slices.MaxFunc(g.loops, func(a, b loop) int { return a.turns - b.turns })
	t := g.member(g.free())
	if period := min(1<<bits.Len(uint(l.turns/8)), 1024); g.oneIn(2) {
		g.emit("not $1, $2; andi $1, $1, $3", t, l.counter, period-1)
		g.unless(fmt.Sprintf("bnez %v", t), body)
	} else {
		g.emit("li $1, $2", t, g.late(l))
		g.unless(fmt.Sprintf("bne %v, %v", t, l.counter), body)
	}
}

// mostlyRarely is for what is too slow to do on every turn of every program.
func (g *generator) mostlyRarely(body func()) {
	if g.oneIn(12) {
		g.scoped(body)
	} else {
		g.rarely(body)
	}
}

func (g *generator) leaveLoop() {
	g.rarely(func() {
		if l := g.loops[len(g.loops)-1]; len(g.loops) > 1 && l.exit != "" {
			g.emit("j $1", l.exit)
		}
	})
}

// detached marks code from which no jump may leave the enclosing loop.
func (g *generator) detached() {
	g.loops = slices.Clone(g.loops)
	g.loops[len(g.loops)-1].exit = ""
}

// ifElse branches on data, or changes its habit late, which spoils a profile.
func (g *generator) ifElse() {
	condition := fmt.Sprintf("%s %v, %v", g.word(branches), g.source(), g.source())
	switch l, t := pick(g, g.loops...), g.dest(); g.rng.IntN(3) {
	case 0:
		g.emit("li $1, $2", t, g.late(l))
		condition = fmt.Sprintf("%s %v, %v", g.word("blt bge"), t, l.counter)
	case 1:
		g.emit("andi $1, $2, $3", t, g.varying(), g.between(1, 15))
		condition = fmt.Sprintf("%s %v", g.word("beqz bnez"), t)
	}
	end := g.label("joined")
	g.unless(condition, func() {
		g.block(4)
		g.emit("j $1", end)
	})
	g.block(g.rng.IntN(4))
	g.emit("$1:", end)
}

func (g *generator) jumpTable() {
	end, cases := g.label("endswitch"), make([]string, pick(g, 2, 4, 8))
	for i := range cases {
		cases[i] = g.elsewhere("case", func() {
			g.block(2)
			g.emit("j $1", end)
		})
	}
	index, p := g.take(), g.take(pick(g, ra, zero, zero))
	g.emit("andi $1, $2, $3", index, g.varying(), len(cases)-1)
	if g.oneIn(2) {
		g.emit("slli $1, $1, XLEN/32 + 1; la $2, $3", index, p, g.variable(cases...))
		g.emit("add $1, $1, $2; lx $1, 0($1)", p, index)
		g.jumpRegister(p)
	} else { // an odd target loses its lowest bit
		g.emit("slli $1, $1, 2; auipc $2, 0; add $2, $2, $1; jalr x0, $3($2)", index, p, g.between(12, 13))
		g.emit("j $1", strings.Join(cases, "; j "))
	}
	g.emit("$1:", end)
}

func (g *generator) jumpRegister(target reg) {
	if g.compressed && g.oneIn(2) {
		g.emit("c.jr $1", target)
	} else {
		g.emit("jr $1", target)
	}
}
