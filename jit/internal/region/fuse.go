package region

// This pass finds the pairs and triples of instructions that other
// architectures have as one. What it leaves unused, the next pass drops.

import "github.com/rvsim-project/rvsim/internal/isa"

// Idiom is what several instructions amount to.
type Idiom uint8

// The idioms.
const (
	NoIdiom Idiom = iota
	// Extension is the low Bytes of Rs1, extended with zeros for Srl or the sign
	// for Sra, and shifted left by Count.
	Extension
	ScaledAdd // Rs1 + Rs2<<Count
	Rotation  // of Rs1 to the right by Count
	// Halves is a load of 8 bytes just after a store to 4 of them, which a host
	// forwards only to a load of its own size.
	Halves
)

// A fuser knows which instruction of a node, counted from 1, last wrote each register.
type fuser struct {
	ops     []Op
	writer  [isa.NumRegs]int
	sources []int // the writer of each instruction's Rs1, at the time
}

func (r *Region) fuse() {
	var sources []int
	for _, n := range r.Nodes {
		f := fuser{ops: n.Ops, sources: sources[:0]}
		for i := range n.Ops {
			op := &n.Ops[i]
			if op.Form == AsIs && !f.rotation(i) && !f.scaledAdd(i) && !f.extension(i) {
				f.halves(i)
			}
			if f.sources = append(f.sources, f.writer[op.Rs1]); op.Form != Dropped && op.Rd != isa.Zero {
				f.writer[op.Rd] = i + 1
			}
		}
		sources = f.sources
	}
}

// shiftInto returns the shift by a constant that made a register's value, or nil.
func (f *fuser) shiftInto(r isa.Reg, kind isa.Op) (shift *Op, index int, count uint8) {
	if index = f.writer[r] - 1; index >= 0 {
		if p := &f.ops[index]; p.Form == AsIs && p.Idiom == NoIdiom && p.Op == kind && p.Rs2 == isa.Zero {
			return p, index, uint8(p.Imm) & (8*p.Width - 1)
		}
	}
	return nil, 0, 0
}

// recover makes the operand of the shift at p available to instruction i, if it
// can. A shift that overwrote its operand has to go, so nothing else may see it.
func (f *fuser) recover(p, i int) bool {
	shift := &f.ops[p]
	if f.writer[shift.Rs1] == f.sources[p] {
		return true
	}
	if shift.Rs1 != shift.Rd || f.ops[i].Rs1 == f.ops[i].Rs2 {
		return false
	}
	for k := p + 1; k < len(f.ops); k++ {
		switch op := &f.ops[k]; {
		case k != i && (op.reads().Has(shift.Rd) || op.mayExit()):
			return false
		case op.writes().Has(shift.Rd):
			shift.Form, f.writer[shift.Rd] = Dropped, f.sources[p]
			return true
		}
	}
	return false
}

func (f *fuser) extension(i int) bool {
	op := &f.ops[i]
	if op.Op != isa.Srl && op.Op != isa.Sra || op.Rs2 != isa.Zero {
		return false
	}
	shift, p, left := f.shiftInto(op.Rs1, isa.Sll)
	right, kept := uint8(op.Imm)&(8*op.Width-1), 8*op.Width-left
	if shift == nil || shift.Width != op.Width || right == 0 || right > left || kept != 8 && kept != 16 && kept != 32 || !f.recover(p, i) {
		return false
	}
	op.Idiom, op.Rs1, op.Bytes, op.Count = Extension, shift.Rs1, kept/8, left-right
	return true
}

func (f *fuser) scaledAdd(i int) bool {
	op := &f.ops[i]
	if op.Op != isa.Add || op.Rs2 == isa.Zero {
		return false
	}
	for range 2 {
		shift, p, count := f.shiftInto(op.Rs2, isa.Sll)
		if shift != nil && shift.Width >= op.Width && count >= 1 && count <= 3 && f.recover(p, i) {
			op.Idiom, op.Rs2, op.Count = ScaledAdd, shift.Rs1, count
			return true
		}
		op.Rs1, op.Rs2 = op.Rs2, op.Rs1
	}
	return false
}

func (f *fuser) rotation(i int) bool {
	op := &f.ops[i]
	if op.Op != isa.Or && op.Op != isa.Xor {
		return false
	}
	for _, operands := range [][2]isa.Reg{{op.Rs1, op.Rs2}, {op.Rs2, op.Rs1}} {
		up, p, left := f.shiftInto(operands[0], isa.Sll)
		down, q, right := f.shiftInto(operands[1], isa.Srl)
		if up == nil || down == nil || up.Rs1 != down.Rs1 || f.sources[p] != f.sources[q] ||
			up.Width != down.Width || left+right != 8*up.Width || !f.recover(max(p, q), i) {
			continue
		}
		op.Idiom, op.Rs1, op.Rs2, op.Count, op.Width, op.ofWords = Rotation, up.Rs1, isa.Zero, right, up.Width, false
		return true
	}
	return false
}

func (f *fuser) halves(i int) {
	op := &f.ops[i]
	for k := i - 1; op.Op == isa.Load && op.Width == 8 && k >= f.writer[op.Rs1]; k-- {
		if store := &f.ops[k]; store.Op == isa.Store && store.Rs1 == op.Rs1 && store.Value == op.Value && (store.Imm-op.Imm)&^4 == 0 {
			if store.Width == 4 {
				op.Idiom = Halves
			}
			return
		}
	}
}
