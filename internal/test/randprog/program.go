package randprog

import (
	"fmt"
	"strings"
)

const (
	pageSize = 0x1000
	// The main part of a program has its code, and from dataStart its data.
	mainSize  = 0xa0000
	dataStart = 0x80000
	// maxSource keeps the code below dataStart. Source is about five times as long as its code.
	maxSource = 1 << 20
	stackSize = 0x3000
	sections  = 6
	// pagesPerSection bounds the space that mayEndAtPage wastes.
	pagesPerSection = 3
)

// A layout says where a program lies. Virtual addresses are physical ones,
// except in the remapped area.
type layout struct {
	// kernel is the address of the start-up code and the trap handlers. The page
	// tables follow them.
	kernel uint64
	main   uint64
	// The data begin with the buffer, where random accesses go.
	data uint64
	// remapped is the address of the remapped area, a few virtual pages whose mapping changes.
	remapped uint64
	// levels is the depth of the page tables.
	levels int
}

// A section is one hot loop nest, with its own mix of fragments.
type section struct {
	mix []*fragment
	// Results are added to the checksum register, so that a wrong one stays visible.
	checksum reg
	mode     mode
	paged    bool
	// singles has a bit for each f register that mostly holds single-precision values.
	singles uint32
	// If ordinaryOperands is true, special values and misaligned addresses are rare, so
	// that translated code seldom leaves its fast paths.
	ordinaryOperands bool
}

func (g *generator) chooseLayout() {
	g.kernel, g.remapped, g.levels = 0x80000000, 0x40000000, 2
	switch {
	case g.Scope == User:
		g.kernel = 0x10000000
	case g.Scope == Full && g.XLEN == 64 && g.oneIn(6):
		g.kernel = 0x101000000
	case g.Scope == Full:
		g.kernel = pick[uint64](g, 0x01000000, 0x7f000000, 0x81000000, 0xff000000)
	}
	if g.XLEN == 64 {
		g.levels = g.between(3, 4)
		g.remapped = pick(g, g.remapped, 0x2040000000, 0xffffffc040000000, 0xffffffffc0000000)
	}
	g.main = g.kernel + 0x400000
	g.data = g.main + dataStart
	g.farLink = pick(g, t0, 6, 28)
	g.farValue = reg(g.between(10, 17))
}

func (g *generator) program() string {
	g.out, g.weight, g.mode = &text{}, 1, machine
	if g.Scope != User {
		g.writeKernel()
	}
	g.emit(".org $1; code_start:", g.main)
	if g.Scope == User {
		g.emit("_start:")
	}
	if g.Scope == Full && !g.oneIn(4) {
		g.fillAroundWrap()
	}
	g.initialiseRegisters()
	for n := range sections {
		g.scoped(g.writeSection)
		g.scoped(func() { g.logRegisters(n) })
	}
	g.writeEnding()
	g.out.append(&g.outOfLine)
	g.emit("code_end:")
	if g.userTraps {
		g.writeHandler(user)
	}
	g.writeData()
	return g.out.String()
}

// fillAroundWrap stores different words on both sides of 4 GiB, where RV32's
// addresses wrap. Among zeros, a load from the wrong place would go unseen.
func (g *generator) fillAroundWrap() {
	const bytes = 512
	g.emit("li t0, (1<<32) - $1; li t1, $2; li t2, $3", bytes/2, bytes/4, g.rng.Int32())
	g.emit("1: sw t2, 0(t0); addi t2, t2, 1021; addi t0, t0, 4; addi t1, t1, -1; bnez t1, 1b")
}

func (g *generator) initialiseRegisters() {
	g.emit("la x1, doubles; csrwi fcsr, 0")
	for n := range 32 {
		g.emit("fld f$1, $2(x1)", n, 8*n)
	}
	for r := ra; r < 32; r++ {
		g.emit("li $1, $2", r, g.integer())
	}
	if !g.oneIn(3) {
		g.reserved = gp.set()
		g.pointers = []pointer{{base: gp}}
		g.emit("li gp, $1", g.bufferMiddle()+0x800)
	}
}

func (g *generator) writeSection() {
	g.section = section{mix: g.chooseMix(), checksum: g.take(), mode: machine, singles: g.rng.Uint32(), ordinaryOperands: g.oneIn(2)}
	g.preferences, g.longLeft, g.pagesLeft = g.choosePreferences(), longPerSection, pagesPerSection
	if g.Scope != User {
		g.enterSection()
	}
	if g.oneIn(3) {
		// The loop straddles a page boundary.
		g.emit("j 1f; .balign $1; .zero $2; 1:", pageSize, pageSize-g.between(1, 80)*g.instructionAlignment())
	}
	g.scoped(g.loop)
	if g.oneIn(8) {
		g.scoped(g.phaseChange)
	}
	if g.mode != machine {
		g.emit("ecall")
	}
}

// mayEndAtPage now and then moves a short body to the end of a page, if pages can be
// remapped. The body's exits then lead to the next page, or to an instruction that
// straddles the boundary.
func (g *generator) mayEndAtPage(body func()) {
	code := g.capture(body)
	if !g.paged || g.pagesLeft == 0 || code.size > branchReach || g.oneIn(3) {
		g.out.append(code)
		return
	}
	g.pagesLeft--
	start, end := g.label("start"), g.label("page")
	g.emit("j $1; .balign $3; .zero ($1 - $2) & ($3 - 4); $1:", start, end, pageSize)
	g.out.size += 2 * pageSize
	g.out.append(code)
	g.emit("$1:", end)
}

func (g *generator) instructionAlignment() int {
	if g.compressed {
		return 2
	}
	return 4
}

// logSize has room for the x registers, the f registers and fcsr.
const logSize = 65 * 8

// logRegisters stores every register, so that no later section hides an error.
func (g *generator) logRegisters(n int) {
	g.reserved |= g.checksum.set()
	p := g.take()
	g.emit("la $1, log + $2", p, n*logSize)
	for r := range reg(32) {
		g.emit("sx $1, $2($3); fsd f$4, $5($3)", r, 8*int(r), p, int(r), 256+8*int(r))
	}
	g.emit("csrr $1, fcsr; sx $1, 512($2)", g.dest(), p)
}

func (g *generator) writeEnding() {
	if g.Scope == User {
		g.emit("done: li a0, 1; la a1, buffer; la a2, results_end; sub a2, a2, a1; li a7, 64; ecall")
		g.emit("li a0, 0; li a7, 93; ecall")
		return
	}
	g.emit("la a1, hashes; la a2, m_state; lx a0, 0(a2); sx a0, 0(a1); la a2, s_state; lx a0, 0(a2); sx a0, 8(a1)")
	const uart, finisher, pass = 0x10000000, 0x100000, 0x5555
	g.emit("done: la a1, buffer; la a2, results_end; li a3, $1", uart)
	g.emit("1: lbu a0, 0(a1); sb a0, 0(a3); addi a1, a1, 1; bne a1, a2, 1b")
	g.emit("li a0, $1; li a1, $2; sw a0, 0(a1); j .", pass, finisher)
}

func (g *generator) writeData() {
	g.emit(".org $1", g.data)
	g.writePool("buffer", bufferSize/8, func() int64 { return pick(g, g.integer, g.double, g.single)() })
	if g.Scope != User {
		g.emit("data_frames: .zero $1", frames*pageSize)
	}
	g.emit("log: .zero $1; hashes: .zero 16", sections*logSize)
	g.writePool("integers", poolSize, g.integer)
	g.writePool("doubles", poolSize, g.double)
	g.writePool("singles", poolSize, g.single)
	g.writePool("ordinary_doubles", poolSize, g.ordinaryDouble)
	g.writePool("ordinary_singles", poolSize, g.ordinarySingle)
	g.out.append(&g.variables)
	g.emit(".balign 16; results_end: .zero $1; stack_top:", stackSize)
	if g.Scope != User {
		g.writeFrames()
		g.writeRemappedTables()
	}
}

func (g *generator) writePool(label string, n int, value func() int64) {
	values := make([]string, n)
	for i := range values {
		values[i] = fmt.Sprint(value())
	}
	g.emit("$1: .dword $2", label, strings.Join(values, ","))
}
