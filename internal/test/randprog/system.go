package randprog

import (
	"fmt"

	"github.com/rvsim-project/rvsim/internal/state"
)

// accessCSR uses registers that no handler depends on. In too low a mode it traps.
func (g *generator) accessCSR() {
	name := g.oneOf("mscratch sscratch")
	if g.Scope == Full {
		name = g.oneOf("mscratch sscratch sscratch mtval stval mcause scause mepc sepc mhartid mhpmcounter3 tselect 0x7c0")
	}
	rs, rd := g.source(), g.destOrZero()
	if g.oneIn(2) {
		g.emit("$1 $2, $3, $4", g.nameOf(g.rows.csrRegisterOps), rd, name, rs)
	} else {
		g.emit("$1 $2, $3, $4", g.nameOf(g.rows.csrImmediateOps), rd, name, g.rng.IntN(32))
	}
	g.observe(rd)
}

// criticalSection masks interrupts for a few instructions, as kernels do, and now
// and then has an interrupt pending at its end.
func (g *generator) criticalSection() {
	if g.mode == user {
		return
	}
	m, saved := g.mode, g.take()
	enable := 1 << int(m)
	g.emit("csrrci $1, $2status, $3", saved, m, enable)
	if g.Scope != Full {
		// The specification does not fix when FS becomes dirty.
		g.emit("andi $1, $1, $2", saved, enable)
	}
	g.straight(4)
	if g.oneIn(2) {
		g.rarely(func() { g.emit("csrsi $1ip, 2", m) })
	}
	switch {
	case g.Scope != Full:
		g.emit("csrsi $1status, $2", m, enable)
	case g.oneIn(2):
		g.emit("csrw $1status, $2", m, saved)
	default:
		g.emit("csrrsi $1, $2status, $3", g.destOrZero(), m, enable)
	}
	g.observe(saved)
}

// writeStatus sets or clears varying bits of a view of mstatus, among those that
// the program can do without. In too low a mode it traps.
func (g *generator) writeStatus() {
	const enables = state.SIE | state.MIE
	bits, rd := g.take(), g.destOrZero()
	g.emit("andi $1, $2, $3", bits, g.varying(), pick(g, enables, enables|state.SPIE|state.MPIE|state.SPP))
	g.emit("$1 $2, $3status, $4", g.oneOf("csrrs csrrc"), rd, pick(g, max(g.mode, supervisor), supervisor), bits)
	g.observe(rd)
}

func (g *generator) readCounter() {
	rd := g.dest()
	switch {
	case g.mode != machine || g.oneIn(2):
		g.emit("csrr $1, $2", rd, g.oneOf("cycle instret time cycle instret cycleh"))
	case g.oneIn(4):
		g.emit("csrrw $1, $2, $3", rd, g.oneOf("mcycle minstret"), g.source())
	default:
		g.emit("csrr $1, $2", rd, g.oneOf("mcycle minstret mstatus"))
	}
	g.observe(rd)
}

func (g *generator) trap() {
	g.mostlyRarely(func() {
		g.straight(2)
		switch n := g.rng.IntN(6); {
		case n == 0 && g.compressed:
			g.emit(pick(g, "c.ebreak", ".half 0"))
		case n == 1 && g.mode == machine:
			g.emit("ecall")
		case n == 1:
			g.emit("mret")
		case n == 2 && !g.compressed && g.Scope == Full:
			g.emit(pick(g, "jal $1, . + 6", "auipc $1, 0; jalr $1, 10($1)", "beq $1, $1, . + 6"), g.dest())
		default:
			g.emit(pick(g, "ebreak", "unimp", ".word 0xffffffff", "fadd.s f0, f0, f0, 5"))
		}
		g.straight(2)
	})
}

// interrupt raises a software interrupt, and later enables it.
func (g *generator) interrupt() {
	g.mostlyRarely(func() {
		g.atLeast(machine, func() {
			g.emit("csrci mstatus, 0xa; csrsi mip, 2")
			g.straight(2)
			g.emit("csrsi mstatus, 0xa")
			g.straight(2)
		})
	})
}

// whileSet runs the same code with and without some bits of a CSR. It runs set in a
// few iterations, and undo in all of them.
func (g *generator) whileSet(set, body, undo func()) {
	g.rarely(set)
	g.scoped(body)
	g.scoped(undo)
}

// floatOff runs hot floating-point code with the unit off, clean, or set to a
// reserved rounding mode.
func (g *generator) floatOff() {
	body := func() {
		for range g.between(1, 3) {
			pick(g, g.floatArithmetic, g.floatFromInteger, g.floatToInteger, g.arithmetic)()
		}
	}
	if g.mode == user || g.oneIn(3) {
		g.whileSet(func() { g.emit("csrwi frm, $1", g.between(5, 7)) }, body, func() { g.emit("csrwi frm, 0") })
		return
	}
	fs, seen := g.take(), g.take()
	g.emit("li $1, $2", fs, state.FS)
	g.whileSet(func() {
		g.emit("li $1, $2; csrc sstatus, $1", seen, g.between(1, 3)<<13)
	}, body, func() {
		g.emit("csrrs $1, sstatus, $2", pick(g, zero, seen), fs)
		if g.Scope == Full {
			g.observe(seen)
		} else {
			g.emit("li $1, 0", seen) // The specification does not fix when FS becomes dirty.
		}
	})
}

// extensionOff runs hot code while its letter is missing from misa.
func (g *generator) extensionOff() {
	if g.mode != machine {
		return
	}
	letters, rd := g.take(), g.take()
	g.emit("li $1, 0", letters)
	g.rarely(func() { g.emit("li $1, $2", letters, 1<<(pick(g, 'A', 'C', 'D', 'F', 'M')-'A')) })
	g.emit(".balign 4; csrc misa, $1; mul $2, $2, $3", letters, rd, g.source())
	if g.compressed {
		g.emit("c.addi $1, 1; c.slli $1, 1", rd)
	}
	g.floatArithmetic()
	g.scoped(g.amo)
	g.emit("csrrw $1, mepc, $1; li $2, -1; csrw misa, $2; csrr $2, mepc", rd, letters)
	g.observe(rd)
	g.observe(letters)
}

// changeMode runs any fragments in a lower mode.
func (g *generator) changeMode() {
	if g.mode != machine {
		return
	}
	g.mostlyRarely(func() {
		g.detached()
		g.emit("csrw satp, x0")
		g.descend(pick(g, supervisor, user))
		g.block(4)
		g.emit("ecall")
		g.mode = machine
	})
}

// editPMP protects part of the buffer or of the frames with PMP entry 1. If that is a
// TOR entry, its range starts at the address of entry 0.
func (g *generator) editPMP() {
	origin, address, config := g.wholePageEntries()
	if g.Scope == Full && !g.oneIn(4) {
		origin, address, config = g.fineEntries()
	}
	g.mostlyRarely(func() {
		g.atLeast(machine, func() {
			t := g.take()
			g.emit("li $1, 0xff00; csrc pmpcfg0, $1; la $1, $2; srli $1, $1, 2; csrw pmpaddr0, $1", t, origin)
			g.scoped(func() { g.emit("csrw pmpaddr1, $1", g.cycle(address)) })
			g.emit("csrs pmpcfg0, $1", g.cycle(func() string { return hex(config() << 8) }))
			if g.Scope != Full {
				g.emit("sfence.vma")
			}
		})
	})
}

const pmpTOR, pmpNA4, pmpNAPOT, pmpLocked = 0x08, 0x10, 0x18, 0x80

func (g *generator) pmpPermissions() uint64 { return pick[uint64](g, 0, 1, 3, 4, 5, 7) }

func (g *generator) wholePageEntries() (origin string, address func() string, config func() uint64) {
	origin = g.oneOf("code_frames data_frames")
	return origin,
		func() string {
			return fmt.Sprintf("(%s + %#x)>>2 | %#x", origin, g.rng.IntN(frames)*pageSize, pageSize/8-1)
		},
		func() uint64 { return pmpNAPOT | g.pmpPermissions() }
}

// fineEntries returns PMP entries that cover a few words, and are now and then locked.
func (g *generator) fineEntries() (origin string, address func() string, config func() uint64) {
	origin = pick(g, hex(g.bufferMiddle()-64), hex(g.bufferMiddle()), "code_frames", "code_frames + 0xfc0")
	return origin,
		func() string { return fmt.Sprintf("(%s)>>2 + %d", origin, g.rng.IntN(15)) },
		func() uint64 {
			config := pick[uint64](g, pmpTOR, pmpNA4, pmpNAPOT) | g.pmpPermissions()
			if g.oneIn(12) {
				config |= pmpLocked
			}
			return config
		}
}
