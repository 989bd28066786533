package randprog

import (
	"fmt"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/test/asm"
)

// floatReg picks an f register that, most of the time, holds the right format.
func (g *generator) floatReg(single bool) string {
	right := regSet(g.singles)
	if !single {
		right = ^right
	}
	if g.slowPathOneIn(40) {
		right = ^right
	}
	return fmt.Sprintf("f%d", g.member(right&(g.working|1), right))
}

// format picks a precision. It returns the rows for that precision, and a function
// that picks an f register for each operand.
func (g *generator) format() (rows *floatRows, f func() string) {
	rows = pick(g, &g.rows.singles, &g.rows.doubles)
	if !g.freshOperands {
		return rows, func() string { return g.floatReg(rows.single) }
	}
	p := g.poolEntry(rows.pool())
	return rows, func() string {
		r := g.floatReg(rows.single)
		g.emit("fld $1, $2($3)", r, 8*g.rng.IntN(4), p)
		return r
	}
}

// pool returns the label of the table of special operands.
func (rows *floatRows) pool() string {
	if rows.single {
		return "singles"
	}
	return "doubles"
}

func (g *generator) rounding() string {
	if g.slowPathOneIn(3) {
		return g.oneOf("rne rtz rdn rup rmm")
	}
	return "dyn"
}

// emitFloat writes a floating-point instruction. It takes the f registers from f, and
// writes rd if the destination is an x register.
func (g *generator) emitFloat(row *ext.Inst, rd reg, f func() string) {
	rounds, writesX := asm.Find(row, ext.RoleRM) != nil, !asm.IsFloat(asm.Destination(row))
	var rs1 string
	g.emitRow(row, func(o *ext.Operand) any {
		switch {
		case o.Role == ext.RoleRM && writesX:
			return pick(g, "rtz", g.rounding())
		case o.Role == ext.RoleRM:
			return g.rounding()
		case !asm.IsRegister(o):
			return g.anyValue(o)
		case !asm.IsFloat(o) && o == asm.Destination(row):
			return rd
		case !asm.IsFloat(o):
			return g.source()
		case o.Role == ext.RoleRs1 && row.Op == isa.FCvtFloat:
			return g.floatReg(row.Width == doubleWidth) // The source has the other format.
		case o.Role == ext.RoleRs1:
			rs1 = f()
			return rs1
		case o.Role == ext.RoleRs2 && rs1 != "" && !rounds && !writesX:
			return pick(g, rs1, f(), f()) // Equal sources make the idioms for fmv, fneg and fabs.
		}
		return f()
	})
}

// floatArithmetic writes exactly one instruction, unless its operands are to be fresh.
func (g *generator) floatArithmetic() {
	rows, f := g.format()
	list := rows.binary
	switch g.rng.IntN(12) {
	case 0, 1, 2:
		list = rows.fused
	case 3, 4:
		list = rows.exact
	case 5, 6:
		list = rows.unary
	}
	g.emitFloat(pick(g, list...), zero, f)
}

// floatRefresh brings in new operands, as random arithmetic decays to NaN.
func (g *generator) floatRefresh() {
	rows, f := g.format()
	pool, load := rows.pool(), "fld"
	if rows.single {
		load = g.oneOf("flw flw fld")
	}
	if g.ordinaryOperands && !g.oneIn(10) {
		pool = "ordinary_" + pool
	}
	p := g.poolEntry(pool)
	for i := range g.between(2, 4) {
		g.emit("$1 $2, $3($4)", load, f(), 8*i, p)
	}
}

// floatOnFreshOperands gives special values straight to an instruction, before
// other arithmetic has turned them into NaN.
func (g *generator) floatOnFreshOperands() {
	g.freshOperands = true
	for range g.between(1, 3) {
		g.scoped(pick(g, g.floatArithmetic, g.floatToInteger))
	}
	if g.oneIn(2) {
		g.collectFlags(g.dest())
	}
}

func (g *generator) collectFlags(rd reg) {
	g.emit("csrrw $1, fflags, x0", rd)
	g.observe(rd)
}

func (g *generator) floatToInteger() {
	rows, f := g.format()
	rd := g.destOrZero()
	switch n := g.rng.IntN(8); {
	case n < 3:
		g.emitFloat(pick(g, rows.roundToX...), rd, f)
	case n < 5:
		g.emitFloat(pick(g, rows.exactToX...), rd, f)
	default:
		g.emitFloat(pick(g, rows.comparisons...), rd, f)
		if g.oneIn(2) {
			g.unless(fmt.Sprintf("%s %v", g.oneOf("beqz bnez"), rd), g.floatArithmetic)
		}
	}
	g.observe(rd)
}

func (g *generator) floatFromInteger() {
	rows, f := g.format()
	list := rows.roundFromX
	if g.oneIn(3) && len(rows.exactFromX) > 0 { // RV32 cannot move a double.
		list = rows.exactFromX
	}
	g.emitFloat(pick(g, list...), zero, f)
}

// observeFloats mixes all 64 bits of some f registers into the checksum, so that
// their NaN-boxing is checked too.
func (g *generator) observeFloats() {
	p, t := g.take(), g.take()
	g.variables.add(".balign 8")
	g.emit("la $1, $2", p, g.variable("0", "0"))
	for range g.between(1, 3) {
		g.emit("fsd $1, 0($2)", g.floatReg(g.oneIn(2)), p)
		for offset := 0; offset < 8; offset += g.XLEN / 8 {
			g.emit("lx $1, $2($3)", t, offset, p)
			g.observe(t)
		}
	}
}

// floatControl collects the flags before they saturate, or changes frm.
func (g *generator) floatControl() {
	rd := g.dest()
	switch g.rng.IntN(5) {
	case 0:
		g.mostlyRarely(func() {
			g.emit("csrw frm, $1", g.cycle(func() string { return g.oneOf("rne rne rtz rdn rup rmm") }))
		})
	case 1:
		g.emit("$1 $2, fflags, $3", g.oneOf("csrrsi csrrci"), rd, g.rng.IntN(32))
		g.observe(rd)
	case 2:
		g.emit("csrrwi $1, fcsr, 0", rd)
		g.observe(rd)
	default:
		g.collectFlags(rd)
	}
}
