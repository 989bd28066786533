package randprog

import (
	"fmt"
	"math/bits"
	"strings"
)

// branchReach is a distance in bytes that a conditional branch can always cover.
const branchReach = 4000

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

// zeroRarely makes a register zero in a few iterations of the longest enclosing loop,
// or in a single late one.
func (g *generator) zeroRarely(rd reg) {
	l := g.longestLoop()
	period := 1 << bits.Len(uint(l.iterations/pick(g, 8, 8, 8, 80)))
	period = min(max(period, 4), 1024) // In a short loop, rd would otherwise always be zero.
	if g.oneIn(2) {
		g.emit("not $1, $2; andi $1, $1, $3", rd, l.counter, period-1)
	} else {
		g.emit("li $1, $2; sub $1, $1, $3", rd, g.late(l), l.counter)
	}
}

// rarely runs body in the iterations that zeroRarely chooses.
func (g *generator) rarely(body func()) {
	t := g.member(g.free())
	g.zeroRarely(t)
	g.unless(fmt.Sprintf("bnez %v", t), body)
}

// nonzeroRarely clears a reserved register, without a branch, in all but a few iterations.
func (g *generator) nonzeroRarely(r reg) {
	mask := g.member(g.free())
	g.zeroRarely(mask)
	g.emit("seqz $1, $1; neg $1, $1; and $2, $2, $1", mask, r)
}

// condition returns a branch without its target. The data or a loop counter decide it.
func (g *generator) condition() string {
	if g.oneIn(2) {
		return fmt.Sprintf("%s %v, %v", g.nameOf(g.rows.branches), g.source(), g.source())
	}
	t := g.member(g.free())
	g.emit("andi $1, $2, $3", t, g.varying(), pick(g, 1, 2, 3, 4, 15, 63))
	return fmt.Sprintf("%s %v", g.oneOf("beqz bnez bnez"), t)
}

// often runs body unless a condition holds.
func (g *generator) often(body func()) { g.unless(g.condition(), body) }

// sometimes runs body on a cold path or on a warm one.
func (g *generator) sometimes(body func()) { pick(g, g.rarely, g.often)(body) }

// sideExit leaves the usual path for a few instructions, so that a region is likely
// to end there. Those instructions read values that are dead on the usual path.
func (g *generator) sideExit() {
	g.sometimes(func() {
		for range g.between(1, 4) {
			g.observe(g.source())
		}
		g.straight(3)
	})
}

// mostlyRarely is for a body that is too slow to run in every iteration of every program.
func (g *generator) mostlyRarely(body func()) {
	if g.oneIn(12) {
		g.scoped(body)
	} else {
		g.rarely(body)
	}
}

// ifElse branches on data, or changes direction late, which makes a profile misleading.
func (g *generator) ifElse() {
	condition := fmt.Sprintf("%s %v, %v", g.nameOf(g.rows.branches), g.source(), g.source())
	l, t := pick(g, g.loops...), g.dest()
	switch g.rng.IntN(3) {
	case 0:
		g.emit("li $1, $2", t, g.late(l))
		condition = fmt.Sprintf("%s %v, %v", g.oneOf("blt bge"), t, l.counter)
	case 1:
		g.emit("andi $1, $2, $3", t, g.varying(), g.between(1, 15))
		condition = fmt.Sprintf("%s %v", g.oneOf("beqz bnez"), t)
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
	} else {
		// An odd target loses its lowest bit.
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
