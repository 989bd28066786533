package randprog

import (
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/test/asm"
)

// arithmetic writes exactly one 32-bit instruction.
func (g *generator) arithmetic() {
	rs1, rs2 := g.source(), g.source()
	g.compute(g.destOrZero(), rs1, rs2)
}

// compute writes one 32-bit instruction that sets rd. It may leave rs2 unused.
func (g *generator) compute(rd, rs1, rs2 reg) {
	switch n := g.rng.IntN(12); {
	case g.rng.IntN(100) < g.wordShare:
		g.computeWord(rd, rs1, rs2)
	case n < 6:
		g.emitInt(g.rows.registerOps, rd, rs1, rs2)
	case n < 9:
		g.emitInt(g.rows.immediateOps, rd, rs1, rs2)
	case n < 11 || g.XLEN == 32:
		g.emitInt(g.rows.shifts, rd, rs1, rs2)
	default:
		g.emitInt(g.rows.wordShifts, rd, rs1, rs2)
	}
}

// computeWord writes what RV64 compilers make of C's int. Most of these instructions
// use all 32 bits, so that half of the results are negative.
func (g *generator) computeWord(rd, rs1, rs2 reg) {
	switch n := g.rng.IntN(12); {
	case n < 6:
		g.emitInt(g.rows.wordRegisterOps, rd, rs1, rs2)
	case n < 8:
		g.emitInt(g.rows.wordImmediateOps, rd, rs1, rs2)
	case n < 10 || g.wordShare == 100:
		g.emitInt(g.rows.wordShifts, rd, rs1, rs2)
	case n < 11:
		g.emitInt(g.rows.amongWords, rd, rs1, rs2)
	default:
		g.emit("$1 $2, $3, $4", g.oneOf("addi xori ori andi"), rd, rs1, pick(g, 0, g.immediate()))
	}
}

// observeRecent observes one of the latest results.
func (g *generator) observeRecent() { g.observe(pick(g, g.recent[:]...)) }

// observe mixes a register into the checksum, so that a wrong value is not lost when
// the register is next written.
func (g *generator) observe(r reg) {
	if r != g.checksum {
		g.emit("$1 $2, $2, $3", g.oneOf("add add sub xor"), g.checksum, r)
	}
}

// poolEntry takes a register and points it at a varying entry of a table.
func (g *generator) poolEntry(pool string) reg {
	index, p := g.take(), g.take()
	g.emit("slli $1, $2, 3; andi $1, $1, $3", index, g.varying(), (poolSize/2-1)*8)
	g.emit("la $1, $2 + $3; add $1, $1, $4", p, pool, 8*g.rng.IntN(poolSize/2-4), index)
	return p
}

// varying returns a register that changes in each iteration.
func (g *generator) varying() reg {
	if len(g.loops) == 0 || g.oneIn(3) {
		return g.checksum
	}
	return pick(g, g.loops...).counter
}

// refresh brings in new operands, as random arithmetic decays to zero.
func (g *generator) refresh() {
	p := g.poolEntry("integers")
	for i := range g.between(1, 3) {
		g.emit("lx $1, $2($3)", g.dest(), 8*i, p)
	}
}

// constant makes values that are known at translation, and computes on them.
func (g *generator) constant() {
	a, b := g.dest(), g.dest()
	v := g.integer()
	g.emit("li $1, $2", a, v)
	switch g.rng.IntN(3) {
	case 0:
		g.emit("li $1, $2", b, pick(g, g.integer(), g.nearMiss(v)))
	case 1:
		g.emitInt(g.rows.upperImmediates, b, zero, zero)
		g.emit("$1 $2, $2, $3", g.oneOf("addi | addiw"), b, g.immediate())
	}
	if g.oneIn(2) {
		a, b = b, a
	}
	g.compute(g.dest(), a, b)
}

// shortForm writes a compressed integer instruction, if its destination is free.
func (g *generator) shortForm() {
	if !g.compressed {
		return
	}
	row := pick(g, pick(g, g.rows.shortForms...)...)
	writes := registersOf(asm.Destination(row))
	if writes != sp.set() {
		writes &^= sp.set() // With sp, the encoding of c.lui is that of c.addi16sp.
	}
	rd := g.member(g.free()&writes&g.working, g.free()&writes)
	if rd == zero {
		return
	}
	g.recent[0] = rd
	g.emitRow(row, func(o *ext.Operand) any {
		switch {
		case o == asm.Destination(row):
			return rd
		case asm.IsRegister(o):
			return g.member(g.source().set()&registersOf(o), registersOf(o))
		}
		return g.anyValue(o)
	})
}

// shiftPair writes the idioms for extension, scaling and rotation, and near
// misses of them, such as those in which the intermediate value stays live.
func (g *generator) shiftPair() {
	rs, middle, other := g.source(), g.dest(), g.dest()
	rd := pick(g, middle, middle, g.dest())
	width, w := g.XLEN, ""
	if g.XLEN == 64 && g.oneIn(3) {
		width, w = 32, "w"
	}
	left := pick(g, width-8, width-16, width/2, g.between(1, width-1))
	switch g.rng.IntN(4) {
	case 0:
		g.emit("slli$1 $2, $3, $4", w, middle, rs, left)
		if g.oneIn(4) && g.free()&rs.set() != 0 {
			g.compute(rs, rs, g.checksum) // The two shifts are then of different values.
		}
		g.emit("srli$1 $2, $3, $4", w, other, rs, width-left)
		g.emit("$1 $2, $3, $4", g.oneOf("or or xor add"), rd, middle, other)
	case 1:
		g.emit("slli $1, $2, $3; add $4, $1, $5", middle, rs, g.between(1, 4), rd, g.source())
	default:
		right := pick(g, left, left, max(left-g.between(1, 3), 0), g.rng.IntN(width))
		g.emit("slli$1 $2, $3, $4; $5$1 $6, $2, $7", w, middle, rs, left, g.oneOf("srli srai"), rd, right)
	}
	g.observe(rd)
}

// overlappingShifts writes the parts of shiftPair's idioms in any order, over so few
// registers that they overlap, overwrite their operands and span accesses.
func (g *generator) overlappingShifts() {
	regs := []reg{g.take(), g.take(), g.take()}
	r := func() reg { return pick(g, regs...) }
	for _, rd := range regs {
		g.emit("$1 $2, $3, $4", g.oneOf("add xor | addw"), rd, g.checksum, g.source())
	}
	width, w := g.XLEN, ""
	if g.XLEN == 64 && g.oneIn(2) {
		width, w = 32, "w"
	}
	left := pick(g, 1, 2, 3, width-8, width-16, width/2)
	for range g.between(4, 12) {
		rs := r()
		rd := pick(g, rs, r())
		switch g.rng.IntN(10) {
		case 0, 1, 2:
			g.emit("slli$1 $2, $3, $4", pick(g, w, w, w, ""), rd, rs, left)
		case 3, 4, 5:
			g.emit("$1$2 $3, $4, $5", g.oneOf("srli srli srai"), w, rd, rs, pick(g, left, left-1, width-left, width-left))
		case 6:
			pick(g, func() { g.observe(rs) }, func() { g.emit("sx $1, 0($2)", rs, g.somePointer().base) })()
		default:
			g.emit("$1 $2, $3, $4", g.oneOf("add add or xor | addw"), rd, rs, r())
		}
	}
	for _, rs := range regs {
		g.observe(rs)
	}
}

// wordChain writes 32-bit arithmetic, and then a use that needs the upper half too.
func (g *generator) wordChain() {
	if g.XLEN == 32 {
		return
	}
	r := g.source()
	for range g.between(1, 4) {
		rd := g.dest()
		g.emitInt(g.rows.wordChainLinks, rd, r, g.source())
		r = rd
	}
	switch g.rng.IntN(4) {
	case 0:
		g.emit("$1 $2, $3, 1f; addi $4, $4, 1; 1:", g.nameOf(g.rows.branches), r, g.source(), g.checksum)
	case 1:
		g.emit("sd $1, $2($3)", r, 8*g.between(-8, 8), g.somePointer().base)
	case 2:
		g.compute(g.dest(), r, g.source())
	}
}

// nearlyWord makes a value that only just is a word, or only just is not. It then uses
// the value where a translator would save work on a word.
func (g *generator) nearlyWord() {
	if g.XLEN == 32 {
		return
	}
	rs, r := g.source(), g.take()
	if g.oneIn(2) {
		g.emit("$1 $2, $3, $4", g.oneOf("andi andi ori xori"), r, rs, g.immediate())
	} else {
		g.emit("$1 $2, $3, $4", g.oneOf("srli srai"), r, rs, g.between(31, 33))
	}
	rd := g.dest()
	g.emit(pick(g, "sext.w $1, $2", "slt $1, $2, x0", "sltu $1, x0, $2"), rd, r)
	g.observe(rd)
}

func (g *generator) multiplyDivide() {
	a, b := g.source(), g.source()
	if g.oneIn(2) {
		b = g.dest()
		g.emit("li $1, $2", b, pick(g, 0, -1, 1, 2, 7, 10, -8, g.integer()))
	}
	for range g.between(1, 2) {
		rd := g.destOrZero()
		g.emitInt(g.rows.multiplyDivide, rd, a, b)
		g.observe(rd)
	}
}

// conditionalMove writes a branch that skips so little that a translator may do
// without it.
func (g *generator) conditionalMove() {
	a, b, end := g.source(), g.source(), g.label("skip")
	if g.oneIn(2) {
		a, b = g.dest(), zero
		g.emit("andi $1, $2, $3", a, g.varying(), g.between(1, 7))
	}
	if g.compressed && b == zero && a.set()&primes != 0 {
		g.emit("$1 $2, $3", g.nameOf(g.rows.shortBranches), a, end)
	} else {
		g.emit("$1 $2, $3, $4", g.nameOf(g.rows.branches), a, b, end)
	}
	switch g.rng.IntN(9) {
	case 6, 7, 8:
		g.computeOneRegister(a, b)
	case 0:
		g.emit("mv $1, $2", g.member(a.set()&g.free(), g.free()), b)
	case 1:
		g.straight(2)
		joined := g.label("joined")
		g.emit("j $1; $2:", joined, end)
		g.straight(2)
		end = joined
	case 2:
		if len(g.pointers) > 0 {
			g.access(g.somePointer(), 0)
		}
	default:
		g.straight(3)
	}
	g.emit("$1:", end)
	g.observeRecent()
}

// computeOneRegister writes a few instructions with one destination, which may be
// an operand of the branch over them.
func (g *generator) computeOneRegister(a, b reg) {
	rd := pick(g, g.dest(), g.member(a.set()&g.free(), g.free()), g.member(b.set()&g.free(), g.free()))
	for range g.between(1, 3) {
		g.compute(rd, pick(g, rd, g.source()), pick(g, rd, a, g.source()))
	}
	g.recent[0] = rd
}

// narrowChain overwrites one register again and again, so that the upper half of
// most of its values is seen only by a trap, a limit or the rare instruction
// that needs it.
func (g *generator) narrowChain() {
	r := g.take()
	g.compute(r, g.source(), g.source())
	for range g.between(1, 5) {
		switch g.rng.IntN(8) {
		case 0:
			g.emit("slli $1, $1, $2", r, g.shiftAmount(g.XLEN))
		case 1:
			g.compute(r, g.source(), r)
		case 2:
			g.emit("$1 $2, $3, 1f; addi $4, $4, 1; 1:", g.nameOf(g.rows.branches), g.source(), g.source(), pick(g, r, g.checksum))
		case 3:
			g.emit("$1 $2, $3($4)", g.nameOf(g.rows.stores), r, 8*g.between(-2, 2), g.somePointer().base)
		default:
			g.emit("$1 $2, $2, $3", g.oneOf("add sub mul sll xor or | addw mulw sraw"), r, g.source())
		}
	}
	g.emitInt(g.rows.narrowChainEnds, r, r, g.source())
	g.observe(r)
}

// knownOnSomePaths joins two paths that may each have set some registers to constants,
// and then uses those registers. The constants are equal, nearly equal or unrelated.
func (g *generator) knownOnSomePaths() {
	const most = 5
	regs, values := make([]reg, g.between(2, most)), make([]int64, most)
	for i := range regs {
		regs[i], values[i] = g.take(), g.integer()
		g.emit("li $1, $2", regs[i], values[i])
	}
	g.sometimes(func() {
		for i, r := range regs {
			v := values[i]
			if g.oneIn(4) {
				g.emit("add $1, $1, $2", r, g.source())
			} else {
				g.emit("li $1, $2", r, pick(g, v, g.integer(), g.nearMiss(v), g.nearMiss(v)))
			}
		}
	})
	for _, r := range regs {
		for range g.between(1, 3) {
			g.scoped(func() { g.useAsOperand(r) })
		}
	}
}

// useAsOperand reads a register in one of the places where a constant may be folded.
func (g *generator) useAsOperand(r reg) {
	other := g.source()
	switch g.rng.IntN(5) {
	case 0:
		g.emit(pick(g, "$1 $2, $3, 1f", "$1 $3, $2, 1f")+"; addi $4, $4, 1; 1:", g.nameOf(g.rows.branches), r, other, g.checksum)
	case 1:
		g.emit("$1 $2, $3($4)", g.nameOf(g.rows.stores), r, 8*g.between(-2, 2), g.somePointer().base)
	case 2:
		g.observe(r)
	default:
		rd := g.dest()
		g.compute(rd, pick(g, r, other), pick(g, r, r, other))
		g.observe(rd)
	}
}
