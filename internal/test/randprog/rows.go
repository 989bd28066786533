package randprog

// This file sorts the rows of a processor's extensions into the lists that fragments
// draw from, and writes an instruction from its row.

import (
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/test/asm"
)

// These are the values of a row's Width for a word and for a double.
const wordWidth, doubleWidth = 4, 8

// A rowList has each row as often as it is to be drawn.
type rowList []*ext.Inst

// rowLists holds the instructions that a program draws from.
type rowLists struct {
	// These have an Int meaning, and are told apart by their last operand. The word
	// operations are those of RV64 that have a Width of 4.
	registerOps, immediateOps, shifts             rowList
	wordRegisterOps, wordImmediateOps, wordShifts rowList
	upperImmediates, multiplyDivide               rowList
	// These mix operations on whole registers with operations on words, where a
	// translator may lose a sign extension.
	amongWords, wordChainLinks, narrowChainEnds rowList

	branches                              rowList
	accesses, stores, floatAccesses, amos rowList
	csrRegisterOps, csrImmediateOps       rowList
	singles, doubles                      floatRows
	// others holds the Exec rows that have no Op, so that nothing is known about them.
	others rowList

	// These are compressed. shortForms has a list for each kind of last operand.
	shortForms                   []rowList
	shortBranches, shortAccesses rowList
}

// floatRows holds the rows of one precision that have a Float meaning. The exact ones
// have no rounding mode.
type floatRows struct {
	single bool
	// These read and write only f registers.
	fused, binary, unary, exact rowList
	// These write an x register.
	roundToX, exactToX, comparisons rowList
	// These read an x register, and write an f register.
	roundFromX, exactFromX rowList
}

// sortRows puts each row of a set in the lists that suit its meaning and its Format.
func sortRows(set ext.Set, scope Scope) *rowLists {
	l := &rowLists{singles: floatRows{single: true}}
	byName := map[string]*ext.Inst{}
	for row := range set.Insts() {
		byName[row.Name] = row
		long := row.Expansion(set.XLEN)
		switch {
		case long.Check != nil && scope != Full:
			// The row may be illegal, and only Full programs can trap anywhere.
		case row != long:
			l.addCompressed(row, long)
		default:
			l.add(row)
		}
	}

	// favour adds rows once more by name, apart from those that the base lacks.
	favour := func(list *rowList, names string) {
		for name := range strings.FieldsSeq(names) {
			if row := byName[name]; row != nil {
				list.add(row)
			}
		}
	}
	favour(&l.registerOps, "add xor")
	favour(&l.immediateOps, "addi")
	favour(&l.wordRegisterOps, "addw addw subw")
	favour(&l.amongWords, "xor xor xor or and slt sltu")
	favour(&l.wordChainLinks, "xor and or slt sltu")
	favour(&l.narrowChainEnds, "add srl sra divu addw srlw sraw remw")
	favour(&l.accesses, "lw sw ld sd")
	return l
}

func (list *rowList) add(row *ext.Inst) { *list = append(*list, row) }

func has(row *ext.Inst, role ext.Role) bool { return asm.Find(row, role) != nil }

// add sorts a row that is not compressed.
func (l *rowLists) add(row *ext.Inst) {
	switch op := row.Op; {
	case op.IsInteger() && has(row, ext.RoleUpper):
		l.upperImmediates.add(row)
	case row.Int != nil && asm.Destination(row) != nil:
		l.addInt(row)
	case row.Float != nil && row.Width == doubleWidth:
		l.doubles.add(row)
	case row.Float != nil:
		l.singles.add(row)
	case row.Branch != nil && has(row, ext.RoleRs2):
		l.branches.add(row)
	case row.CSR != nil && has(row, ext.RoleRs1):
		l.csrRegisterOps.add(row)
	case row.CSR != nil:
		l.csrImmediateOps.add(row)
	case op.IsAccess() && row.UsesFPU:
		l.floatAccesses.add(row)
	case op.IsStore():
		l.accesses.add(row)
		l.stores.add(row)
	case op.IsAccess():
		l.accesses.add(row)
	case op.IsAtomic() && op != isa.Lr && op != isa.Sc:
		l.amos.add(row)
	case op == isa.GenericHart && isa.Size(row.Match) == 4 && !has(row, ext.RoleTarget):
		l.others.add(row)
	}
}

func (l *rowLists) addInt(row *ext.Inst) {
	onWords := row.Width == wordWidth
	if row.Extension == ext.M {
		l.multiplyDivide.add(row)
		if row.Op != isa.Mul {
			return // The others would soon turn most values into 0 or -1.
		}
	}
	switch {
	case has(row, ext.RoleShamt) && onWords:
		l.wordShifts.add(row)
	case has(row, ext.RoleShamt):
		l.shifts.add(row)
	case has(row, ext.RoleImm):
		l.immediateOps.add(row)
		if onWords {
			l.wordImmediateOps.add(row)
		}
	case onWords:
		l.registerOps.add(row)
		l.wordRegisterOps.add(row)
		l.wordChainLinks.add(row)
	case row.Extension == ext.I || row.Extension == ext.M:
		l.registerOps.add(row) // sortRows names those that also go among words.
	default:
		for _, list := range []*rowList{&l.registerOps, &l.amongWords, &l.wordChainLinks, &l.narrowChainEnds} {
			list.add(row)
		}
	}
}

func (l *floatRows) add(row *ext.Inst) {
	rd := asm.Destination(row)
	if rd == nil {
		return
	}
	rounds, writesX := has(row, ext.RoleRM), !asm.IsFloat(rd)
	readsX := slices.ContainsFunc(row.Format, func(o ext.Operand) bool {
		return o.Role != rd.Role && asm.IsRegister(&o) && !asm.IsFloat(&o)
	})
	switch {
	case writesX && rounds:
		l.roundToX.add(row)
	case writesX && has(row, ext.RoleRs2):
		l.comparisons.add(row)
	case writesX:
		l.exactToX.add(row)
	case readsX && rounds:
		l.roundFromX.add(row)
	case readsX:
		l.exactFromX.add(row)
	case !rounds:
		l.exact.add(row)
	case has(row, ext.RoleRs3):
		l.fused.add(row)
	case has(row, ext.RoleRs2):
		l.binary.add(row)
	default:
		l.unary.add(row)
	}
}

// addCompressed sorts a row by the meaning of long, which it expands to.
func (l *rowLists) addCompressed(row, long *ext.Inst) {
	switch {
	case long.Branch != nil:
		l.shortBranches.add(row)
	case long.Op.IsAccess():
		l.shortAccesses.add(row)
	case long.Int != nil && asm.Destination(row) != nil:
		at := slices.IndexFunc(l.shortForms, func(list rowList) bool { return sameLastOperand(list[0], row) })
		if at < 0 {
			at, l.shortForms = len(l.shortForms), append(l.shortForms, nil)
		}
		l.shortForms[at].add(row)
	}
}

func sameLastOperand(a, b *ext.Inst) bool {
	x, y := &a.Format[len(a.Format)-1], &b.Format[len(b.Format)-1]
	return x.Role == y.Role && x.Mask() == y.Mask() && x.Nonzero == y.Nonzero
}

// nameOf picks a mnemonic from a list whose rows all have one Format.
func (g *generator) nameOf(list rowList) string { return pick(g, list...).Name }

// emitRow writes a row's instruction, with the operands that operand returns.
func (g *generator) emitRow(row *ext.Inst, operand func(o *ext.Operand) any) {
	g.emit("$1", asm.Statement(row, operand))
}

// emitInt writes an integer instruction from a list, with those of the registers
// that it has operands for.
func (g *generator) emitInt(list rowList, rd, rs1, rs2 reg) {
	row := pick(g, list...)
	g.emitRow(row, func(o *ext.Operand) any {
		switch {
		case o == asm.Destination(row):
			return rd
		case o.Role == ext.RoleRs1:
			return rs1
		case asm.IsRegister(o):
			return rs2
		case o.Role == ext.RoleImm:
			return fit(o, g.immediate())
		case o.Role == ext.RoleShamt:
			return fit(o, g.shiftAmount(int(o.Extract(o.Mask()))+1))
		case o.Role == ext.RoleUpper:
			return fit(o, pick(g, 0, 0x7ffff, -0x80000, -1, g.rng.IntN(1<<20)-1<<19)<<12)
		}
		return g.anyValue(o)
	})
}

// otherInstruction writes an instruction of which only the Format is known. It assumes
// that the instruction traps or goes on to the next, and that it writes only its
// destination and the memory near its address.
func (g *generator) otherInstruction() {
	if len(g.rows.others) == 0 {
		return
	}
	row, base, rd := pick(g, g.rows.others...), g.take(), g.dest()
	g.emit("li $1, $2", base, g.bufferMiddle()+uint64(8*g.between(-64, 64)))
	g.emitRow(row, func(o *ext.Operand) any {
		switch {
		case o.Role == ext.RoleBase:
			return base
		case o.Role == ext.RoleRM:
			return g.rounding()
		case asm.IsFloat(o):
			return g.floatReg(row.Width != doubleWidth)
		case o == asm.Destination(row):
			return rd
		case asm.IsRegister(o):
			return g.source()
		}
		return g.anyValue(o)
	})
	g.observe(rd)
}

// fit returns the source text for v, cut to the bits that an operand has.
func fit(o *ext.Operand, v int) string {
	raw := o.Insert(int32(v))
	if raw == 0 && o.Nonzero {
		raw = o.Mask()
	}
	return asm.Spell(o, raw)
}

// anyValue returns the source text for a random value of an operand. A shift amount
// is never zero, because that makes a compressed shift a hint.
func (g *generator) anyValue(o *ext.Operand) string {
	for {
		if raw := g.rng.Uint32() & o.Mask(); raw != 0 || !o.Nonzero && o.Role != ext.RoleShamt {
			return asm.Spell(o, raw)
		}
	}
}

// registersOf returns the x registers that an operand can name.
func registersOf(o *ext.Operand) (regs regSet) {
	for r := range reg(32) {
		if o.Extract(o.Insert(int32(r))) == int32(r) && (r != zero || !o.Nonzero) {
			regs |= r.set()
		}
	}
	return regs
}
