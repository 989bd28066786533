package region

// This pass is a peephole optimiser, or macro-op fusion, within each node. It finds
// the pairs and triples of instructions that other architectures have as one, and
// rewrites the last of them. If the others are then unused, dropDeadWrites drops them.

import "github.com/rvsim-project/rvsim/internal/isa"

// Idiom is what several instructions amount to.
type Idiom uint8

// The idioms.
const (
	NoIdiom Idiom = iota
	// Extension is the low Bytes of Rs1, extended with zeros for Srl or the sign
	// for Sra, and shifted left by Count.
	Extension
	// ScaledAdd is Rs1 + Rs2<<Count.
	ScaledAdd
	// Rotation is Rs1, rotated right by Count.
	Rotation
	// SplitLoad is a load of 8 bytes just after a store to 4 of them. It is faster as
	// two loads, because a host cannot forward a store to a wider load.
	SplitLoad
)

// A fuser tracks reaching definitions in a node. A definition is the index of an
// instruction plus 1, or 0 for a value from before the node.
type fuser struct {
	insts []Inst
	// definition holds the current definition of each register.
	definition [isa.NumRegs]int
	// rs1Definition holds, for each instruction so far, the definition that its Rs1 read.
	rs1Definition []int
}

func (r *Region) fuse() {
	var buffer []int
	for _, n := range r.Nodes {
		f := fuser{insts: n.Insts, rs1Definition: buffer[:0]}
		for i := range n.Insts {
			in := &n.Insts[i]
			if in.Kind == Selected {
				f.fuseAt(i)
			}
			f.rs1Definition = append(f.rs1Definition, f.definition[in.Rs1])
			if in.Kind != Dropped && in.Rd != isa.Zero {
				f.definition[in.Rd] = i + 1
			}
		}
		buffer = f.rs1Definition
	}
}

// fuseAt looks for an idiom that ends at instruction i.
func (f *fuser) fuseAt(i int) {
	switch in := &f.insts[i]; {
	case in.Op == isa.Or || in.Op == isa.Xor:
		f.fuseRotation(i)
	case in.Op == isa.Add && in.Rs2 != isa.Zero:
		f.fuseScaledAdd(i)
	case (in.Op == isa.Srl || in.Op == isa.Sra) && in.Rs2 == isa.Zero:
		f.fuseExtension(i)
	case in.Op == isa.Load && in.Width == 8:
		f.splitLoad(i)
	}
}

// shiftCount returns the count of a shift by a constant.
func (in *Inst) shiftCount() uint8 { return uint8(in.Imm) & (8*in.Width - 1) }

// definingShift returns the instruction that defined a register, if that is the
// given shift by a constant. Otherwise it returns nil.
func (f *fuser) definingShift(r isa.Reg, op isa.Op) (shift *Inst, index int, count uint8) {
	index = f.definition[r] - 1
	if index < 0 {
		return nil, 0, 0
	}
	shift = &f.insts[index]
	if shift.Kind != Selected || shift.Idiom != NoIdiom || shift.Op != op || shift.Rs2 != isa.Zero {
		return nil, 0, 0
	}
	return shift, index, shift.shiftCount()
}

// exposeOperand makes the operand of the shift at index p readable by instruction i,
// and reports whether it could. A shift that overwrote its own operand is dropped
// for that, provided that nothing else can see its result.
func (f *fuser) exposeOperand(p, i int) bool {
	shift := &f.insts[p]
	if f.definition[shift.Rs1] == f.rs1Definition[p] {
		return true
	}
	if shift.Rs1 != shift.Rd || f.insts[i].Rs1 == f.insts[i].Rs2 {
		return false
	}
	for k := p + 1; k < len(f.insts); k++ {
		switch in := &f.insts[k]; {
		case k != i && (in.reads().Has(shift.Rd) || in.mayExit()):
			return false
		case in.writes().Has(shift.Rd):
			shift.Kind, f.definition[shift.Rd] = Dropped, f.rs1Definition[p]
			return true
		}
	}
	return false
}

// fuseExtension matches a right shift of a left shift that keeps 8, 16 or 32 bits.
func (f *fuser) fuseExtension(i int) {
	in := &f.insts[i]
	shift, p, left := f.definingShift(in.Rs1, isa.Sll)
	right, kept := in.shiftCount(), 8*in.Width-left
	if shift == nil || shift.Width != in.Width || right == 0 || right > left || kept != 8 && kept != 16 && kept != 32 {
		return
	}
	exposed := f.exposeOperand(p, i)
	if exposed {
		in.Idiom, in.Rs1, in.Bytes, in.Count = Extension, shift.Rs1, kept/8, left-right
	}
}

// fuseScaledAdd matches a sum of which either operand was shifted left by 1 to 3.
func (f *fuser) fuseScaledAdd(i int) {
	in := &f.insts[i]
	for range 2 {
		shift, p, count := f.definingShift(in.Rs2, isa.Sll)
		if shift != nil && shift.Width >= in.Width && count >= 1 && count <= 3 {
			exposed := f.exposeOperand(p, i)
			if exposed {
				in.Idiom, in.Rs2, in.Count = ScaledAdd, shift.Rs1, count
				return
			}
		}
		in.Rs1, in.Rs2 = in.Rs2, in.Rs1
	}
}

// fuseRotation matches the combination of two opposite shifts of one value.
func (f *fuser) fuseRotation(i int) {
	in := &f.insts[i]
	for _, operands := range [][2]isa.Reg{{in.Rs1, in.Rs2}, {in.Rs2, in.Rs1}} {
		up, p, left := f.definingShift(operands[0], isa.Sll)
		down, q, right := f.definingShift(operands[1], isa.Srl)
		if up == nil || down == nil || up.Rs1 != down.Rs1 || f.rs1Definition[p] != f.rs1Definition[q] ||
			up.Width != down.Width || left+right != 8*up.Width {
			continue
		}
		exposed := f.exposeOperand(max(p, q), i)
		if exposed {
			in.Idiom, in.Rs1, in.Rs2, in.Count = Rotation, up.Rs1, isa.Zero, right
			in.Width, in.keepsWords = up.Width, false
			return
		}
	}
}

// splitLoad matches a load of 8 bytes whose latest store wrote only one half.
func (f *fuser) splitLoad(i int) {
	in := &f.insts[i]
	for k := i - 1; k >= f.definition[in.Rs1]; k-- {
		store := &f.insts[k]
		if store.Op == isa.Store && store.Rs1 == in.Rs1 && store.Value == in.Value && (store.Imm-in.Imm)&^4 == 0 {
			if store.Width == 4 {
				in.Idiom = SplitLoad
			}
			return
		}
	}
}
