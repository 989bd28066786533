package coverage

import "github.com/rvsim-project/rvsim/internal/isa"

// fieldPairs are the fields that can name the same register.
var fieldPairs = [...][2]int{{rd, rs1}, {rd, rs2}, {rs1, rs2}}

// roundingNames is indexed by the rm field.
var roundingNames = [...]string{"rne", "rtz", "rdn", "rup", "rmm", isa.Dynamic: "dyn"}

// A tally counts the executions of one form.
type tally struct {
	retired, trapped uint64
	registers        [numFields][isa.NumRegs]uint64
	values           [numFields][numClasses]uint64
	signPairs        [numSigns][numSigns]uint64 // of rs1 and rs2
	immediate        [numSigns]uint64
	rounding         [len(roundingNames)]uint64
	shared           [len(fieldPairs)]uint64
	taken, notTaken  uint64
}

// A point is one thing to exercise with an instruction, such as "rd": "a0".
type point struct {
	level       Level
	aspect, bin string
	count       uint64
}

func (p point) group(mnemonic string) string { return mnemonic + " " + p.aspect }

// points lists the form's points with their counts in t. It is the one
// definition of them, for collecting and for reporting.
func (f *form) points(t *tally) []point {
	var points []point
	add := func(level Level, aspect, bin string, count uint64) {
		if bin != "" {
			points = append(points, point{level, aspect, bin, count})
		}
	}
	for i, name := range fieldNames {
		for r, count := range t.registers[i] {
			if f.registers[i].has(r) {
				add(Basic, name, isa.Reg(r).String(), count)
			}
		}
	}
	for i, format := range f.formats {
		var signs [numSigns]uint64
		for c, count := range t.values[i] {
			signs[classes[c].sign] += count
		}
		for s, name := range signNames {
			if format.bits != 0 && (i != rd || f.results.has(s)) {
				add(Basic, fieldNames[i]+" sign", name, signs[s])
			}
		}
		for c, count := range t.values[i] {
			if format.bits != 0 && i != rd && format.float == (class(c) > intMax) {
				add(Extended, fieldNames[i]+" value", classes[c].name, count)
			}
		}
	}
	for s, name := range signNames {
		if f.immediate.has(s) {
			add(Basic, "immediate sign", name, t.immediate[s])
		}
	}
	if f.inst.Op.IsBranch() {
		add(Basic, "branch", "taken", t.taken)
		add(Basic, "branch", "not taken", t.notTaken)
	}
	if f.formats[rs1].bits != 0 && f.formats[rs2].bits != 0 {
		for a, first := range signNames {
			for b, second := range signNames {
				add(Extended, "rs1/rs2 signs", first+"/"+second, t.signPairs[a][b])
			}
		}
	}
	for i, pair := range fieldPairs {
		if f.inst.Size() == 4 && f.registers[pair[0]]&f.registers[pair[1]] != 0 {
			add(Extended, "same register", fieldNames[pair[0]]+"="+fieldNames[pair[1]], t.shared[i])
		}
	}
	for rm, name := range roundingNames {
		if f.rounding.has(rm) {
			add(Extended, "rounding", name, t.rounding[rm])
		}
	}
	return points
}
