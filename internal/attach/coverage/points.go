package coverage

import "github.com/rvsim-project/rvsim/internal/isa"

// fieldPairs are the fields that can name the same register.
var fieldPairs = [...][2]int{{rd, rs1}, {rd, rs2}, {rs1, rs2}}

// roundingNames is indexed by the rm field.
var roundingNames = [...]string{"rne", "rtz", "rdn", "rup", "rmm", isa.Dynamic: "dyn"}

// A tally counts how one mnemonic was executed.
type tally struct {
	retired, trapped uint64
	registers        [numFields][isa.NumRegs]uint64
	values           [numFields][numClasses]uint64
	// signPairs is indexed by the sign of rs1, and then by that of rs2.
	signPairs       [numSigns][numSigns]uint64
	immediate       [numSigns]uint64
	rounding        [len(roundingNames)]uint64
	sameRegister    [len(fieldPairs)]uint64
	taken, notTaken uint64
}

// A point is one thing to exercise with an instruction. Its kind says what is
// observed, such as "rd", and its bin names one outcome, such as "a0".
type point struct {
	level     Level
	kind, bin string
	count     uint64
}

// group returns the group of counts that holds the point.
func (p point) group(mnemonic string) string { return mnemonic + " " + p.kind }

type pointList []point

// add ignores a bin without a name, such as a reserved rounding mode.
func (l *pointList) add(level Level, kind, bin string, count uint64) {
	if bin != "" {
		*l = append(*l, point{level, kind, bin, count})
	}
}

// points lists the model's points with their counts in t, in the order of a
// report. Collecting and reporting both use it, so they cannot disagree.
func (m *model) points(t *tally) []point {
	var list pointList
	for field, name := range fieldNames {
		for r, count := range t.registers[field] {
			if m.registers[field].has(r) {
				list.add(Basic, name, isa.Reg(r).String(), count)
			}
		}
	}
	for field := range numFields {
		if m.types[field].hasPoints() {
			m.addValuePoints(&list, field, t)
		}
	}
	for s, name := range signNames {
		if m.immediateSigns.has(s) {
			list.add(Basic, "immediate sign", name, t.immediate[s])
		}
	}
	if m.isBranch() {
		list.add(Basic, "branch", "taken", t.taken)
		list.add(Basic, "branch", "not taken", t.notTaken)
	}
	m.addCrossPoints(&list, t)
	if m.hasRounding {
		for rm, name := range roundingNames {
			list.add(Extended, "rounding", name, t.rounding[rm])
		}
	}
	return list
}

// addValuePoints adds the signs of a field's value and, for a source, its classes.
func (m *model) addValuePoints(list *pointList, field int, t *tally) {
	var signs [numSigns]uint64
	for c, count := range t.values[field] {
		signs[classes[c].sign] += count
	}
	for s, name := range signNames {
		if field != rd || m.resultSigns.has(s) {
			list.add(Basic, fieldNames[field]+" sign", name, signs[s])
		}
	}
	for c, count := range t.values[field] {
		if field != rd && class(c).isFloat() == m.types[field].float {
			list.add(Extended, fieldNames[field]+" value", classes[c].name, count)
		}
	}
}

// addCrossPoints adds the points that combine two fields.
func (m *model) addCrossPoints(list *pointList, t *tally) {
	if m.types[rs1].hasPoints() && m.types[rs2].hasPoints() {
		for a, first := range signNames {
			for b, second := range signNames {
				list.add(Extended, "rs1/rs2 signs", first+"/"+second, t.signPairs[a][b])
			}
		}
	}
	isCompressed := m.example.Size() == 2
	for i, pair := range fieldPairs {
		if !isCompressed && m.registers[pair[0]]&m.registers[pair[1]] != 0 {
			list.add(Extended, "same register", fieldNames[pair[0]]+"="+fieldNames[pair[1]], t.sameRegister[i])
		}
	}
}
