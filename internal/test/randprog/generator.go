package randprog

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"strings"
)

// A generator holds what is known while one program is written.
type generator struct {
	Options
	layout
	section
	context
	rng  *rand.Rand
	rows *rowLists
	// compressed and userTraps say whether the processor has C and N.
	compressed, userTraps bool
	// labels counts the labels, to make each one unique.
	labels int
	// pagesLeft is how many more page boundaries this section may place, and longLeft
	// is how many more instructions its long runs may have.
	pagesLeft, longLeft int
	// recent holds the latest destinations, from which chains of dependence grow.
	recent [3]reg

	// farLink and farValue are the only registers that the code in code_frames uses.
	// They are never reserved, so that this code may be called from anywhere.
	farLink, farValue reg

	// Instructions go to out. Functions and cold paths gather in outOfLine.
	out                  *text
	outOfLine, variables text
}

// A context holds what the enclosing fragments have set up. It ends when they do.
type context struct {
	preferences
	// The reserved registers may be read, but not written.
	reserved regSet
	loops    []loop
	pointers []pointer
	// If freshOperands is true, each floating-point operand is loaded just before its use.
	freshOperands bool
	// depth is the number of enclosing fragments, and weight is how often this code runs.
	depth, weight int
}

// text is assembly source, with an upper bound on the bytes that it makes.
type text struct {
	strings.Builder
	size int
}

// add writes a line, in which $1 to $9 stand for args.
func (t *text) add(line string, args ...any) {
	const longestLi = 32
	t.size += 8*(strings.Count(line, ";")+1) + longestLi*strings.Count(line, "li ")
	for {
		before, after, found := strings.Cut(line, "$")
		t.WriteString(before)
		if !found {
			t.WriteByte('\n')
			return
		}
		if addr, ok := args[after[0]-'1'].(uint64); ok {
			t.WriteString(hex(addr))
		} else {
			fmt.Fprint(t, args[after[0]-'1'])
		}
		line = after[1:]
	}
}

func (t *text) append(other *text) {
	t.size += other.size
	t.WriteString(other.String())
}

func (g *generator) emit(line string, args ...any) { g.out.add(line, args...) }

// capture returns what body emits, and frees the registers that it took.
func (g *generator) capture(body func()) *text {
	out, outer := g.out, g.context
	defer func() { g.out, g.context = out, outer }()
	g.out = &text{}
	body()
	return g.out
}

// scoped emits body, and then frees the registers that it took.
func (g *generator) scoped(body func()) { g.out.append(g.capture(body)) }

// elsewhere emits body out of line and returns its label.
func (g *generator) elsewhere(kind string, body func()) string {
	label := g.label(kind)
	code := g.capture(body)
	g.outOfLine.add("$1:", label)
	g.outOfLine.append(code)
	return label
}

func (g *generator) label(kind string) string {
	g.labels++
	return fmt.Sprintf("%s_%d", kind, g.labels)
}

// variable returns the label of XLEN-bit words that no random access reaches.
func (g *generator) variable(values ...string) string {
	label := g.label("variable")
	g.variables.add("$1: .xword $2", label, strings.Join(values, ", "))
	return label
}

// cycle takes a register and loads it with the next of four values each time.
func (g *generator) cycle(value func() string) reg {
	rd, p := g.take(), g.take()
	table := g.variable("0", value(), value(), value(), value())
	g.emit("la $2, $3; lx $1, 0($2); addi $1, $1, XBYTES; andi $1, $1, 3*XBYTES", rd, p, table)
	g.emit("sx $1, 0($2); add $2, $2, $1; lx $1, XBYTES($2)", rd, p)
	return rd
}

func (g *generator) oneIn(n int) bool       { return g.rng.IntN(n) == 0 }
func (g *generator) between(lo, hi int) int { return lo + g.rng.IntN(hi-lo+1) }

// slowPathOneIn is oneIn for a choice that would leave translated code in every
// iteration. A section with ordinary operands makes such a choice much less often.
func (g *generator) slowPathOneIn(n int) bool {
	return g.oneIn(n) && (!g.ordinaryOperands || g.oneIn(12))
}

func pick[T any](g *generator, choices ...T) T { return choices[g.rng.IntN(len(choices))] }

// oneOf picks one of the names in a list. Those after a bar exist on RV64 only.
func (g *generator) oneOf(list string) string {
	both, rv64, _ := strings.Cut(list, "|")
	if g.XLEN == 64 {
		both += " " + rv64
	}
	return pick(g, strings.Fields(both)...)
}

// reg is an x register, and regSet has a bit for each.
type (
	reg    uint8
	regSet uint32
)

const (
	zero, ra, sp, gp, t0 reg = 0, 1, 2, 3, 5

	writable regSet = 0xfffffffe
	// primes holds x8 to x15, which fields such as rd′ reach.
	primes regSet = 0x0000ff00
)

func (r reg) String() string { return fmt.Sprintf("x%d", uint8(r)) }
func (r reg) set() regSet    { return 1 << r }

func (s regSet) count() int { return bits.OnesCount32(uint32(s)) }

// member picks a register from the first set that is not empty, or else returns x0.
func (g *generator) member(sets ...regSet) reg {
	for _, s := range sets {
		if s != 0 {
			for range g.rng.IntN(s.count()) {
				s &= s - 1
			}
			return reg(bits.TrailingZeros32(uint32(s)))
		}
	}
	return zero
}

func (g *generator) free() regSet { return writable &^ g.reserved }

// take reserves a register until the fragment ends. It picks a preferred one if any
// of those is free.
func (g *generator) take(preferred ...reg) reg {
	var want regSet
	for _, r := range preferred {
		want |= r.set()
	}
	free := g.free() &^ (g.farLink.set() | g.farValue.set())
	r := g.member(free&want, free)
	if r == zero {
		panic("randprog: a fragment took more than spareRegisters")
	}
	g.reserved |= r.set()
	return r
}

// dest picks a register to overwrite. It is never x0.
func (g *generator) dest() reg {
	r := g.member(g.free()&g.working&^g.inputs, g.free())
	g.recent[g.rng.IntN(len(g.recent))] = r
	return r
}

// destOrZero is like dest, but now and then returns x0.
func (g *generator) destOrZero() reg {
	if g.oneIn(20) {
		return zero
	}
	return g.dest()
}

// source picks a register to read.
func (g *generator) source() reg {
	switch n := g.rng.IntN(16); {
	case n < 4 && g.inputs != 0:
		return g.member(g.inputs)
	case n < 7:
		return pick(g, g.recent[:]...)
	case n < 13:
		return g.member(g.working)
	case n < 14:
		return pick(g, zero, g.checksum)
	}
	return g.member(g.reserved)
}
