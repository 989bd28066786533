package main

import (
	"fmt"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// An access is a load or store, apart from the way that it reaches host memory.
type access struct {
	size   int
	store  bool
	action string // in which %s is the host address
}

// What a form with accesses needs before its closure, and at the start of it.
const (
	tlbLocals  = "tlb := c.Data\nvar entry *state.DataEntry\nvar at uint64\n"
	flatBound  = "beyond := e.pcMask &^ (1<<32 - 1)\n" // RV32's sign bits do not count
	flatLocals = "var at uint64\n"
)

// throughTLB returns the body that suits every mode. A misaligned address misses.
func (a access) throughTLB() string {
	hits := fmt.Sprintf("at&^(state.PageSize-%d) == 0", a.size)
	if a.store {
		hits += fmt.Sprintf(" && *(*uint%d)(entry.MarksAt(at)) == 0", 8*a.size)
	}
	return a.body("entry = &tlb[state.DataSlot(at)]\nat -= entry.Load\n", hits, "entry.At(at)")
}

// flat returns the body for state.FlatData.
func (a access) flat() string {
	hits := fmt.Sprintf("at&(beyond|%d) == 0", a.size-1)
	if a.store {
		hits += " && c.IsPlain(uint32(at))"
	}
	return a.body("", hits, "c.Flat(uint32(at))")
}

func (a access) body(locate, hits, host string) string {
	return "at = c.R[$.rs1] + $.imm\n" + locate + "if " + hits + " {\n" + fmt.Sprintf(a.action, host) + "\n" + rest + "\n}\n" + toHart
}

func (l *kindList) addAccesses() {
	for i, letter := range []string{"b", "h", "w", "d"} {
		size, bits := 1<<i, fmt.Sprint(8<<i)
		add := func(name string, op isa.Op, action string) {
			a := access{size, op.IsStore(), action}
			l.add(kind{name: name, body: a.throughTLB(), flat: a.flat()}, []uint8{uint8(size)}, op)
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
	l.add(kind{name: "Ld"}, []uint8{8}, isa.FLoad)
	l.add(kind{name: "Sw"}, []uint8{4}, isa.FStore)
	l.add(kind{name: "Sd"}, []uint8{8}, isa.FStore)
}
