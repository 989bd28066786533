package main

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// A template is the Go source that performs one instruction within a step.
//
// In the source, $ stands for the instruction's operands, # for its position in the
// step, and @ for the code of the instructions that follow in the same step. The
// variables c, b and budget are the step's arguments, and t is the closure.Tier.
type template struct {
	name string
	// setup runs once, when the step is made for the closure.Block in the variable "block".
	setup string
	body  string
	// flatBody replaces body in the forms for the flat window. Only loads and stores have one.
	flatBody string
	// endsBlock means that every path through the body returns, so it has no @.
	endsBlock bool
	// performs lists the instructions that have this template.
	performs []sizedOp
	// negatedBranch is the branch, if any, that is taken when the body's comparison fails.
	negatedBranch isa.Op
}

// A sizedOp is an operation at a width in bytes.
type sizedOp struct {
	op    isa.Op
	width uint8
}

// bothWidths holds the widths of arithmetic, jumps and branches.
var bothWidths = []uint8{4, 8}

// These are the pieces that templates share. The Go compiler puts the body of an
// if statement on the straight path, so each test has the usual case as its body.
const (
	rest   = "@"
	toHart = "return c, b, budget, nil, $.index"
	toNext = "return c, b, budget, next, 0"

	// enterBlock charges for the block in the variable "to" and enters it, unless its
	// countdown or the budget has run out.
	enterBlock = `if to.Countdown > 0 && budget >= to.length {
			to.Countdown--
			return c, to, budget - to.length, to.first, 0
		}`
	// followLink leaves the block through the link in the variable "l".
	followLink = "*l.followed++\nto := l.target\n" + enterBlock + "\nreturn c, b, budget, nil, l.exit"
)

// A templateList holds every template. A template's index is its value in package closure.
type templateList []*template

// A sequence is a list of templates, with one byte for the index of each. It is a
// string so that it can be a map's key.
type sequence = string

// interpret is the index of the template that leaves an instruction to the hart.
// It is 0 so that every gap in the generated table of templates selects it.
const interpret = 0

func allTemplates() templateList {
	l := templateList{interpret: {name: "Interpret", endsBlock: true, body: toHart}}
	l.addInteger()
	l.addAccesses()
	l.addFloat()
	l.addBranches()
	l.addJumps()
	return l
}

// add defines a template, and makes it perform ops at the given widths.
func (l *templateList) add(t template, widths []uint8, ops ...isa.Op) {
	*l = append(*l, &t)
	l.share(t.name, widths, ops...)
}

// share makes the template of that name perform ops too, at the given widths.
func (l templateList) share(name string, widths []uint8, ops ...isa.Op) {
	t := l[l.index(name)]
	for _, op := range ops {
		for _, width := range widths {
			t.performs = append(t.performs, sizedOp{op, width})
		}
	}
}

// index returns the index of the template of that name, or -1.
func (l templateList) index(name string) int {
	return slices.IndexFunc(l, func(t *template) bool { return t.name == name })
}

// indexFor returns the index of the template that performs an instruction.
func (l templateList) indexFor(in *isa.Inst) byte {
	for i, t := range l {
		if slices.Contains(t.performs, sizedOp{in.Op, in.Width}) {
			return byte(i)
		}
	}
	return interpret
}

// names returns the name of each template of a sequence.
func (l templateList) names(s sequence) (names []string) {
	for _, i := range []byte(s) {
		names = append(names, l[i].name)
	}
	return names
}

// addInteger adds a template for the function of each integer operation. The Go
// compiler inlines that function into the forms.
func (l *templateList) addInteger() {
	for op := range isa.NumOps {
		if !op.IsInteger() || op == isa.GenericInt {
			continue
		}
		for _, width := range bothWidths {
			in, ok := instructionOf(sizedOp{op, width})
			if !ok || ext.Integer(&in) == nil {
				continue
			}
			name := functionName(ext.Integer(&in))
			if l.index(name) < 0 {
				l.add(template{name: name, body: applyInteger("ext." + name)}, nil)
			}
			l.share(name, []uint8{width}, op)
		}
	}
	// Like lui, these two add a constant to x0: Tier.operandsOf computes that of auipc,
	// and a fence writes to x0. Sharing the commonest template of their XLEN puts them
	// in the most fused forms.
	l.share("Addw", []uint8{4}, isa.Auipc, isa.Fence)
	l.share("Add", []uint8{8}, isa.Auipc, isa.Fence)

	// One template serves every other integer row, so a new row needs no new form.
	l.add(template{
		name:  "GenericInt",
		setup: "function# := ext.Integer(&block.Insts[$.index])\n",
		body:  applyInteger("function#"),
	}, bothWidths, isa.GenericInt)
}

// applyInteger returns the body that calls an ext.IntFunc.
func applyInteger(function string) string {
	return "c.R[$.rd] = " + function + "(c.R[$.rs1], c.R[$.rs2]+$.imm)\n" + rest
}

// addFloat adds the one template of all floating-point arithmetic, which calls the row's meaning.
func (l *templateList) addFloat() {
	var ops []isa.Op
	for op := range isa.NumOps {
		if op.IsFloat() && !op.IsAccess() {
			ops = append(ops, op)
		}
	}
	l.add(template{name: "Float", body: "t.state.Float(&b.Insts[$.index])\n" + rest}, bothWidths, ops...)
}

// addBranches adds a template for each pair of a branch and its negation. The two
// differ only in the order of their block's links.
func (l *templateList) addBranches() {
	add := func(branch, negated isa.Op) {
		in, _ := instructionOf(sizedOp{branch, 8})
		name := functionName(ext.Condition(&in))
		comparison := "ext." + name + "(c.R[$.rs1], c.R[$.rs2])"
		body := "l := &b.links[1]\nif " + comparison + " { l = &b.links[0] }\n" + followLink
		l.add(template{name: name, body: body, endsBlock: true, negatedBranch: negated}, bothWidths, branch, negated)
	}
	add(isa.Beq, isa.Bne)
	add(isa.Blt, isa.Bge)
	add(isa.Bltu, isa.Bgeu)
}

func (l *templateList) addJumps() {
	const direct = "c.R[$.rd] = $.imm\nl := &b.links[0]\n" + followLink
	const indirect = `pc := (c.R[$.rs1] + uint64($.offset)) & t.pcMask &^ 1
		if !code.IsMisaligned(pc, b.Mode) {
			c.R[$.rd] = $.imm
			if to := *t.Jumps.slot(pc); to != nil && to.PC == pc && to.Mode == c.Mode && c.Fetch[state.FetchSlot(pc)] == to.Mapping {
				` + enterBlock + `
			}
			c.PC = pc
			return c, b, budget, nil, jumped
		}
		` + toHart
	l.add(template{name: "Jump", body: direct, endsBlock: true}, bothWidths, isa.Jal)
	l.add(template{name: "Jalr", body: indirect, endsBlock: true}, bothWidths, isa.Jalr)
}
