package randprog

import (
	"fmt"

	"github.com/rvsim-project/rvsim/internal/state"
)

// mode is a privilege mode, and prints as the prefix of its CSRs.
type mode int

const user, supervisor, machine mode = 0, 1, 3

func (m mode) String() string { return "us?m"[m : m+1] }

func hex(v uint64) string { return fmt.Sprintf("%#x", v) }

func (g *generator) writeKernel() {
	g.emit(".org $1; _start:", g.kernel)
	g.emit("la t0, m_vectors + $1; csrw mtvec, t0; la t0, s_vectors + $2; csrw stvec, t0", g.rng.IntN(2), g.rng.IntN(2))
	if g.userTraps {
		g.emit("la t0, u_vectors; csrw utvec, t0")
	}
	g.emit("li t0, -1; csrw pmpaddr7, t0; li t0, 0x1f << (56 & (XLEN-1)); csrs pmpcfg0 + 32/XLEN, t0")
	g.emit("li t0, $1; csrs mstatus, t0; li t0, 0x33; csrw mie, t0; la t0, code_start; jr t0", state.FS)
	g.writeHandler(machine)
	g.writeHandler(supervisor)
	g.writePageTables()
}

// writeHandler writes a trap handler that hashes the state which it finds, and
// goes on after the trapping instruction. A trap outside the main code goes on
// at the address in `resume`. An ecall goes on in machine mode.
func (g *generator) writeHandler(m mode) {
	g.emit(".balign 64; $1_vectors:", m)
	for range 12 {
		g.emit("j $1_handler", m)
	}
	g.emit("$1_handler: csrw $1scratch, t0; la t0, $1_state; sx t1, 8(t0); sx t2, 16(t0)", m)
	g.hashState(m)
	g.emit("csrr t1, $1cause; bgez t1, 1f; csrw $1ip, x0; j $1_return; 1:", m)
	if m == machine {
		g.emit("addi t1, t1, -8; andi t1, t1, -4; bnez t1, 1f; li t1, $1; csrs mstatus, t1; 1:", state.MPP)
	}
	if m == supervisor {
		// The main code may be on user pages.
		g.emit("li t1, $1; csrrs t1, sstatus, t1; sx t1, 24(t0)", state.SUM)
	}
	g.advanceEPC(m)
	if m == supervisor {
		g.emit("lx t1, 24(t0); csrw sstatus, t1")
	}
	g.emit("$1_return: lx t1, 8(t0); lx t2, 16(t0); csrr t0, $1scratch; $1ret", m)
	if g.Scope != Full || g.oneIn(2) {
		g.emit(".balign $1", pageSize)
	}
	g.emit(".balign 8; $1_state: .zero 32", m)
	if g.Scope != Full {
		g.emit(".balign $1", pageSize)
	}
}

// hashState mixes the registers and the trap's CSRs into the word at t0.
func (g *generator) hashState(m mode) {
	const mix = "add t1, t1, t2; slli t2, t1, 5; add t1, t1, t2"
	g.emit("add t2, t2, t1; lx t1, 0(t0); " + mix)
	for r := ra; r < 32; r++ {
		if r < t0 || r > t0+2 {
			g.emit("$1 t1, t1, $2", []string{"add", "xor", "sub"}[r%3], r)
		}
	}
	for _, name := range []string{"scratch", "cause", "epc"} {
		g.emit("csrr t2, $1$2; "+mix, m, name)
	}
	if g.Scope == Full {
		g.emit("csrr t2, $1status; "+mix, m)
	} else {
		// The specification makes tval optional for causes 2 and 3.
		g.emit("csrr t2, $1cause; srli t2, t2, 1; addi t2, t2, -1; beqz t2, 1f", m)
	}
	g.emit("csrr t2, $1tval; "+mix+"; 1: sx t1, 0(t0)", m)
}

func (g *generator) advanceEPC(m mode) {
	g.emit("csrr t1, $1epc; la t2, code_start; bltu t1, t2, 1f; la t2, code_end; bltu t1, t2, 2f", m)
	g.emit("1: la t1, resume; lx t1, 0(t1); j 3f")
	g.emit("2: lbu t2, 0(t1); addi t1, t1, 4; not t2, t2; andi t2, t2, 3; beqz t2, 3f")
	if m == machine {
		// While C is off, compressed instructions are skipped in pairs.
		g.emit("csrr t2, misa; andi t2, t2, 4; beqz t2, 3f")
	}
	if g.compressed {
		g.emit("addi t1, t1, -2")
	}
	g.emit("3: csrw $1epc, t1", m)
}

// enterSection chooses a mode, an address space and where traps go.
func (g *generator) enterSection() {
	const delegable = 0xb0ff // This has every exception but the ecalls.
	m := pick(g, machine, machine, supervisor, user)
	g.paged = m != machine && !g.oneIn(4)
	t := g.member(g.free())
	g.emit("li $1, $2; csrw medeleg, $1; csrwi mideleg, $3", t, pick(g, 0, g.rng.IntN(1<<16)&delegable), 2*g.rng.IntN(2))
	if g.userTraps {
		g.emit("li $1, $2; csrw sedeleg, $1", t, g.rng.IntN(1<<16)&delegable)
	}
	g.emit("li $1, $2; csrw mcounteren, $1; csrw scounteren, $1", t, pick(g, 7, 7, g.rng.IntN(8)))
	g.emit("li $1, $2; csrw satp, $1", t, g.satp(m, 0))
	g.descend(m)
}

// descend leaves machine mode.
func (g *generator) descend(to mode) {
	g.mode = to
	if to != machine {
		t := g.member(g.free())
		g.emit("csrci mstatus, $1; li $2, $3; csrc mstatus, $2", state.MIE, t, state.MPP)
		g.emit("li $1, $2; csrs mstatus, $1; la $1, 1f; csrw mepc, $1; mret; 1:", t, int(to)<<11)
	}
}

// atLeast runs body in a mode that is privileged enough, and then goes back to the
// present mode.
func (g *generator) atLeast(need mode, body func()) {
	from := g.mode
	if from >= need {
		body()
		return
	}
	g.emit("ecall")
	g.mode = machine
	body()
	g.descend(from)
}
