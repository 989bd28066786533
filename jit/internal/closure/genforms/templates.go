package main

import (
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/jit/internal/alu"
)

// A kind is the Go source of one meaning. In it, $ is the instruction's op, c
// the CPU, b the block and e the engine.
type kind struct {
	name  string
	body  string
	flat  string // the body for the flat window, if it has another
	ends  bool   // the block, so the body returns
	users []user
}

// A user is an operation at a width.
type user struct {
	op    isa.Op
	width uint8
}

var bothWidths = []uint8{4, 8}

// Go lays out the body of an if statement first, so each check holds the usual case as its body.
const (
	// rest stands for the instructions that follow, within a body that may stop short of them.
	rest   = "@"
	toHart = "return c, b, budget, nil, $.index"
	toNext = "return c, b, budget, next, 0"

	// enter charges for the block `to`, unless the engine has to see to it first.
	enter = `if to.heat > 0 && budget >= to.count {
			to.heat--
			return c, to, budget - to.count, to.first, 0
		}`
	follow = "*l.followed++\nto := l.target\n" + enter + "\nreturn c, b, budget, nil, l.stop"
)

type kindList []*kind

// add makes ops, at the given widths, use a kind, which it defines if it is new.
func (l *kindList) add(k kind, widths []uint8, ops ...isa.Op) {
	i := slices.IndexFunc(*l, func(o *kind) bool { return o.name == k.name })
	if i < 0 {
		i, *l = len(*l), append(*l, &k)
	}
	for _, op := range ops {
		for _, width := range widths {
			(*l)[i].users = append((*l)[i].users, user{op, width})
		}
	}
}

func allKinds() (l kindList) {
	l.addArithmetic()
	l.addAccesses()
	for op := isa.FAdd; op.IsFloat(); op++ {
		l.add(kind{name: "Float", body: "e.hart.Float(&b.Insts[$.index])\n" + rest}, bothWidths, op)
	}
	l.addEndings()
	return l
}

func (l *kindList) addArithmetic() {
	for op := range isa.NumOps {
		for _, width := range bothWidths {
			if meaning := alu.Of(op, width); meaning != nil {
				path := runtime.FuncForPC(reflect.ValueOf(meaning).Pointer()).Name()
				name := path[strings.LastIndex(path, ".")+1:]
				l.add(kind{name: name, body: "c.R[$.rd] = alu." + name + "(c.R[$.rs1], c.R[$.rs2]+$.imm)\n" + rest}, []uint8{width}, op)
			}
		}
	}
	// These add a constant to x0, so they join the commonest kind of their XLEN.
	l.add(kind{name: "Addw"}, []uint8{4}, isa.Lui, isa.Auipc, isa.Fence)
	l.add(kind{name: "Add"}, []uint8{8}, isa.Lui, isa.Auipc, isa.Fence)
}

func (l *kindList) addEndings() {
	// A branch and its opposite differ only in the order of the block's links.
	branch := func(name, holds string, ops ...isa.Op) {
		l.add(kind{name: name, ends: true, body: "l := &b.links[1]\nif " + holds + " { l = &b.links[0] }\n" + follow}, bothWidths, ops...)
	}
	branch("Beq", "c.R[$.rs1] == c.R[$.rs2]", isa.Beq, isa.Bne)
	branch("Blt", "int64(c.R[$.rs1]) < int64(c.R[$.rs2])", isa.Blt, isa.Bge)
	branch("Bltu", "c.R[$.rs1] < c.R[$.rs2]", isa.Bltu, isa.Bgeu)
	l.add(kind{name: "Jump", ends: true, body: "c.R[$.rd] = $.imm\nl := &b.links[0]\n" + follow}, bothWidths, isa.Jal)
	l.add(kind{name: "Jalr", ends: true, body: `pc := (c.R[$.rs1] + uint64($.offset)) & e.pcMask &^ 1
		if !misaligned(pc, b.Mode) {
			c.R[$.rd] = $.imm
			if to := *e.cache.jumps.slot(pc); to != nil && to.PC == pc && to.Mode == c.Mode && c.Fetch[state.FetchSlot(pc)] == to.Mapping {
				` + enter + `
			}
			c.PC = pc
			return c, b, budget, nil, atPC
		}
		` + toHart}, bothWidths, isa.Jalr)
	l.add(kind{name: "General", ends: true, body: toHart}, nil)
}

// of returns the index of the kind that an operation has. The last kind takes what no other does.
func (l kindList) of(u user) byte {
	for i, k := range l {
		if slices.Contains(k.users, u) {
			return byte(i)
		}
	}
	return byte(len(l) - 1)
}

// names spells out a string of kinds.
func (l kindList) names(kinds string) (names []string) {
	for _, i := range []byte(kinds) {
		names = append(names, l[i].name)
	}
	return names
}
