package randprog

import "fmt"

// floatReg picks an f register that, most of the time, holds the right format.
func (g *generator) floatReg(single bool) string {
	right := regSet(g.singles)
	if !single {
		right = ^right
	}
	if g.odd(40) {
		right = ^right
	}
	return fmt.Sprintf("f%d", g.member(right&(g.working|1), right))
}

// format picks a precision, and returns its suffix and a source of registers.
func (g *generator) format() (suffix string, f func() string) {
	suffix = g.word("s d")
	if !g.fresh {
		return suffix, func() string { return g.floatReg(suffix == "s") }
	}
	p := g.poolEntry(map[string]string{"s": "singles", "d": "doubles"}[suffix])
	return suffix, func() string {
		r := g.floatReg(suffix == "s")
		g.emit("fld $1, $2($3)", r, 8*g.rng.IntN(4), p)
		return r
	}
}

func (g *generator) rounding() string {
	if g.odd(3) {
		return g.word("rne rtz rdn rup rmm")
	}
	return "dyn"
}

// floatArithmetic writes exactly one instruction, unless its operands are to be fresh.
func (g *generator) floatArithmetic() {
	s, f := g.format()
	switch g.rng.IntN(12) {
	case 0, 1, 2:
		g.emit("$1.$2 $3, $4, $5, $6, $7", g.word("fmadd fmsub fnmadd fnmsub"), s, f(), f(), f(), f(), g.rounding())
	case 3, 4:
		rs := f()
		g.emit("$1.$2 $3, $4, $5", g.word("fmin fmax fsgnj fsgnjn fsgnjx"), s, f(), rs, pick(g, rs, f(), f()))
	case 5:
		g.emit("fsqrt.$1 $2, $3, $4", s, f(), f(), g.rounding())
	case 6:
		from := map[string]string{"s": "d", "d": "s"}[s]
		g.emit("fcvt.$1.$2 $3, $4, $5", s, from, f(), g.floatReg(from == "s"), g.rounding())
	default:
		g.emit("$1.$2 $3, $4, $5, $6", g.word("fadd fsub fmul fdiv"), s, f(), f(), f(), g.rounding())
	}
}

// floatRefresh brings in new operands, as random arithmetic decays to NaN.
func (g *generator) floatRefresh() {
	s, f := g.format()
	pool, load := "doubles", "fld"
	if s == "s" {
		pool, load = "singles", g.word("flw flw fld")
	}
	if g.tame && !g.oneIn(10) {
		pool = "tame_" + pool
	}
	p := g.poolEntry(pool)
	for i := range g.between(2, 4) {
		g.emit("$1 $2, $3($4)", load, f(), 8*i, p)
	}
}

// floatOnFreshOperands gives special values straight to an instruction, before
// other arithmetic has turned them into NaN.
func (g *generator) floatOnFreshOperands() {
	g.fresh = true
	for range g.between(1, 3) {
		g.scoped(pick(g, g.floatArithmetic, g.floatToInteger))
	}
	if g.oneIn(2) {
		g.collectFlags(g.dest())
	}
}

func (g *generator) collectFlags(rd reg) {
	g.emit("csrrw $1, fflags, x0", rd)
	g.keep(rd)
}

// moveSuffix names the format in a move, or is empty if XLEN is too narrow.
func (g *generator) moveSuffix(format string) string {
	switch {
	case format == "s":
		return "w"
	case g.XLEN == 64:
		return "d"
	}
	return ""
}

func (g *generator) floatToInteger() {
	s, f := g.format()
	rd := g.destOrZero()
	switch n := g.rng.IntN(8); {
	case n < 3:
		g.emit("fcvt.$1.$2 $3, $4, $5", g.word("w wu | l lu"), s, rd, f(), pick(g, "rtz", g.rounding()))
	case n < 4:
		g.emit("fclass.$1 $2, $3", s, rd, f())
	case n < 5 && g.moveSuffix(s) != "":
		g.emit("fmv.x.$1 $2, $3", g.moveSuffix(s), rd, f())
	default:
		g.emit("$1.$2 $3, $4, $5", g.word("feq flt fle"), s, rd, f(), f())
		if g.oneIn(2) {
			g.unless(fmt.Sprintf("%s %v", g.word("beqz bnez"), rd), g.floatArithmetic)
		}
	}
	g.keep(rd)
}

func (g *generator) floatFromInteger() {
	s, f := g.format()
	if g.oneIn(3) && g.moveSuffix(s) != "" {
		g.emit("fmv.$1.x $2, $3", g.moveSuffix(s), f(), g.source())
	} else {
		g.emit("fcvt.$1.$2 $3, $4, $5", s, g.word("w wu | l lu"), f(), g.source(), g.rounding())
	}
}

// floatFold keeps all 64 bits of some f registers, boxing included.
func (g *generator) floatFold() {
	p, t := g.take(), g.take()
	g.variables.add(".balign 8")
	g.emit("la $1, $2", p, g.variable("0", "0"))
	for range g.between(1, 3) {
		g.emit("fsd $1, 0($2)", g.floatReg(g.oneIn(2)), p)
		for offset := 0; offset < 8; offset += g.XLEN / 8 {
			g.emit("lx $1, $2($3)", t, offset, p)
			g.keep(t)
		}
	}
}

// floatControl collects the flags before they saturate, or changes frm.
func (g *generator) floatControl() {
	rd := g.dest()
	switch g.rng.IntN(5) {
	case 0:
		g.mostlyRarely(func() {
			g.emit("csrw frm, $1", g.cycle(func() string { return g.word("rne rne rtz rdn rup rmm") }))
		})
	case 1:
		g.emit("$1 $2, fflags, $3", g.word("csrrsi csrrci"), rd, g.rng.IntN(32))
		g.keep(rd)
	case 2:
		g.emit("csrrwi $1, fcsr, 0", rd)
		g.keep(rd)
	default:
		g.collectFlags(rd)
	}
}
