package main

// This file holds the templates of loads and stores.

import (
	"fmt"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// An access describes a load or store, whether it goes through the TLB or the flat window.
type access struct {
	size  int // in bytes
	store bool
	// statement moves the data. In it, %s stands for the host address.
	statement string
}

// A step with loads or stores starts with tlbLocals or flatLocals. A form for the
// flat window also computes flatSetup, before it makes its step.
const (
	tlbLocals  = "tlb := c.Data\nvar entry *state.DataEntry\nvar at uint64\n"
	flatLocals = "var at uint64\n"
	// The mask is empty on RV32, where the upper half of an address only repeats its sign.
	flatSetup = "aboveWindow := t.pcMask &^ (1<<32 - 1)\n"
)

// tlbBody returns the body that suits every mode. A misaligned address misses.
func (a access) tlbBody() string {
	hits := fmt.Sprintf("at&^(state.PageSize-%d) == 0", a.size)
	if a.store {
		hits += fmt.Sprintf(" && *(*uint%d)(entry.MarksAt(at)) == 0", 8*a.size)
	}
	return a.body("entry = &tlb[state.DataSlot(at)]\nat -= entry.Load\n", hits, "entry.At(at)")
}

// flatBody returns the body for blocks whose mode has state.FlatData.
func (a access) flatBody() string {
	hits := fmt.Sprintf("at&(aboveWindow|%d) == 0", a.size-1)
	if a.store {
		hits += " && c.IsPlain(uint32(at))"
	}
	return a.body("", hits, "c.Flat(uint32(at))")
}

// body returns source that computes the guest address and runs the statements in
// lookup. If the condition hits holds, it moves the data at hostAddress. If not, it
// leaves the instruction to the hart.
func (a access) body(lookup, hits, hostAddress string) string {
	return "at = c.R[$.rs1] + $.imm\n" + lookup +
		"if " + hits + " {\n" + fmt.Sprintf(a.statement, hostAddress) + "\n" + rest + "\n}\n" + toHart
}

func (l *templateList) addAccesses() {
	for i, letter := range []string{"b", "h", "w", "d"} {
		size, bits := 1<<i, fmt.Sprint(8<<i)
		add := func(name string, op isa.Op, statement string) {
			a := access{size, op.IsStore(), statement}
			l.add(template{name: name, body: a.tlbBody(), flatBody: a.flatBody()}, []uint8{uint8(size)}, op)
		}
		unsigned := "c.R[$.rd] = uint64(*(*uint" + bits + ")(%s))"
		add("L"+letter, isa.Load, "c.R[$.rd] = uint64(*(*int"+bits+")(%s))")
		if size < 8 {
			add("L"+letter+"u", isa.Loadu, unsigned)
		}
		add("S"+letter, isa.Store, "*(*uint"+bits+")(%s) = uint"+bits+"(c.R[$.rs2])")
		if size == 4 {
			add("Flw", isa.FLoad, unsigned+" | state.Box")
		}
	}
	// The x and f registers are one array, so only flw, which NaN-boxes, needs its own template.
	l.share("Ld", []uint8{8}, isa.FLoad)
	l.share("Sw", []uint8{4}, isa.FStore)
	l.share("Sd", []uint8{8}, isa.FStore)
}
