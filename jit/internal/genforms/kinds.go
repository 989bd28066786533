package main

import (
	"fmt"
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
	ends  bool // the block, so the body returns
	users []user
}

// A user is an operation at a width.
type user struct {
	op    isa.Op
	width uint8
}

var bothWidths = []uint8{4, 8}

const toHart = "return nil, &$.place"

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
		l.add(kind{name: "Float", body: "e.hart.Float(&b.Insts[$.index])"}, bothWidths, op)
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
				l.add(kind{name: name, body: "c.R[$.rd] = alu." + name + "($.a(c), $.b(c))"}, []uint8{width}, op)
			}
		}
	}
	// These add a constant to x0, so they join the commonest kind of their XLEN.
	l.add(kind{name: "Addw"}, []uint8{4}, isa.Lui, isa.Auipc, isa.Fence)
	l.add(kind{name: "Add"}, []uint8{8}, isa.Lui, isa.Auipc, isa.Fence)
}

func (l *kindList) addAccesses() {
	for i, letter := range []string{"b", "h", "w", "d"} {
		size := 1 << i
		width := []uint8{uint8(size)}
		load := func(name, typ, box string, ops ...isa.Op) {
			l.add(kind{name: name, body: fmt.Sprintf(`entry, offset = $.locate(c)
				if misses(offset, %d) { %s }
				c.R[$.rd] = uint64(*(*%s%d)(entry.At(offset)))%s`, size, toHart, typ, 8*size, box)}, width, ops...)
		}
		load("L"+letter, "int", "", isa.Load)
		if size < 8 {
			load("L"+letter+"u", "uint", "", isa.Loadu)
		}
		l.add(kind{name: "S" + letter, body: fmt.Sprintf(`entry, offset = $.locate(c)
			if misses(offset, %d) || *(*uint%d)(entry.MarksAt(offset)) != 0 { %s }
			*(*uint%[2]d)(entry.At(offset)) = uint%[2]d(c.R[$.rs2])`, size, 8*size, toHart)}, width, isa.Store)
		if size == 4 {
			load("Flw", "uint", " | state.Box", isa.FLoad)
		}
	}
	l.add(kind{name: "Ld"}, []uint8{8}, isa.FLoad)
	l.add(kind{name: "Sw"}, []uint8{4}, isa.FStore)
	l.add(kind{name: "Sd"}, []uint8{8}, isa.FStore)
}

func (l *kindList) addEndings() {
	// A branch and its opposite differ only in the order of the block's links.
	branch := func(name, holds string, ops ...isa.Op) {
		l.add(kind{name: name, ends: true, body: "if " + holds + " { return b.links[0].follow(c) }\nreturn b.links[1].follow(c)"}, bothWidths, ops...)
	}
	branch("Beq", "c.R[$.rs1] == c.R[$.rs2]", isa.Beq, isa.Bne)
	branch("Blt", "int64(c.R[$.rs1]) < int64(c.R[$.rs2])", isa.Blt, isa.Bge)
	branch("Bltu", "c.R[$.rs1] < c.R[$.rs2]", isa.Bltu, isa.Bgeu)
	l.add(kind{name: "Jump", ends: true, body: "c.R[$.rd] = $.imm\nreturn b.links[0].follow(c)"}, bothWidths, isa.Jal)
	l.add(kind{name: "Jalr", ends: true, body: `pc := ($.a(c) + $.imm) & e.pcMask &^ 1
		if misaligned(pc, b.Mode) { ` + toHart + ` }
		c.R[$.rd] = code.Canonical(b.End, e.params.XLEN)
		if to := *e.cache.jumps.slot(pc); to.runsAt(c, pc, c.Mode) && to.enter(c) { return to.first, nil }
		c.PC = pc
		return nil, nil`}, bothWidths, isa.Jalr)
	l.add(kind{name: "General", ends: true, body: toHart}, nil)
}
