package region

import "github.com/rvsim-project/rvsim/internal/isa"

// Kind says what the plan does with an instruction.
type Kind uint8

// The kinds.
const (
	// Selected means that the back end emits host code for the instruction. The
	// passes may have rewritten its operands, as its operation's properties allow.
	Selected Kind = iota
	// Dropped means that nothing needs the result.
	Dropped
	// Constant means that the instruction only sets Rd to Value.
	Constant
	// Unselected means that the back end has no host code for the instruction.
	// Native code exits, the hart performs it, and native code resumes. It
	// writes no register but Rd.
	Unselected
	// Opaque is like Unselected, but the instruction may write any register, as an
	// embedder's code or an isa.GenericHart row can. It ends a code.Interpreted block.
	Opaque
)

// Inst is an instruction, as the passes have rewritten it.
type Inst struct {
	isa.Inst
	Kind Kind
	// Idiom replaces the operation, unless it is NoIdiom. Count and Bytes are its parameters.
	Idiom        Idiom
	Count, Bytes uint8
	// Narrow means that a word result may be left without its sign extension.
	Narrow bool
	// Unextended holds the registers that are in that state before this instruction.
	// An exit here has to extend them.
	Unextended Set
	// keepsWords means that the result is a sign-extended word because the operands are.
	keepsWords bool
	// Predicated holds the instructions that an if-converted branch would jump over.
	// They all write the branch's Rd, and count only if the branch is not taken.
	Predicated []Inst
	// Swapped marks a branch whose operands have been exchanged.
	Swapped bool
	// CheckBoxing holds the f registers whose NaN boxing must be tested first.
	CheckBoxing Set
	// Value is the result of a Constant, the return address of a jump, or the
	// address of an access on AbsolutePath.
	Value uint64

	// The other fields are for loads, stores and atomic instructions.

	Path  Path
	Guard Guard
	// Slot names the pointer slot that an access on SharedPath uses, if it goes
	// through the TLB. Imm is then the offset from that pointer.
	Slot isa.Reg
	// StoredValue is what a store writes if its Rs2 is x0.
	StoredValue int32
}

// kindOf returns the kind that an instruction starts with, unless it is Opaque.
func (r *Region) kindOf(in *isa.Inst) Kind {
	// Constant folding leaves nothing of lui, auipc and fence to select.
	folds := in.Op == isa.Lui || in.Op == isa.Auipc || in.Op == isa.Fence
	if folds || in.Op.IsControl() || r.Target.CanSelect(in) {
		return Selected
	}
	return Unselected
}

// reads returns the registers that the instruction's host code reads. The
// operands of one that the hart performs are covered by mayExit.
func (in *Inst) reads() Set {
	if in.Kind != Selected {
		return 0
	}
	regs := setOf(in.Rs1) | setOf(in.Rs2) | setOf(in.Rs3)
	for i := range in.Predicated {
		regs |= in.Predicated[i].reads() | setOf(in.Rd)
	}
	return regs
}

// writes returns the registers that the instruction may change.
func (in *Inst) writes() (regs Set) {
	switch in.Kind {
	case Selected, Constant, Unselected:
		regs = setOf(in.Rd)
	case Opaque:
		regs = everything
	case Dropped:
	}
	return regs
}

// mayExit reports whether native code may return to Go at the instruction. Go
// then sees every register.
func (in *Inst) mayExit() bool {
	switch {
	case in.Kind != Selected:
		return in.Kind == Unselected || in.Kind == Opaque
	case in.Op.IsAccess():
		return !in.Guard.IsZero() || in.Path != SharedPath && (in.Path != AbsolutePath || in.Op.IsStore())
	}
	return !in.Op.IsInteger() && !in.Op.IsBranch()
}

// addsConstant reports whether in adds a constant to all XLEN bits of a register.
func (r *Region) addsConstant(in *Inst) bool {
	return in.Kind == Selected && in.Op == isa.Add && in.Rs2 == isa.Zero && 8*int(in.Width) == r.XLEN
}

// readsSingles returns the f registers that the instruction is known to read as
// singles, and that must therefore be NaN-boxed.
func (in *Inst) readsSingles() Set {
	single := in.Width == 4
	if in.Op == isa.FCvtFloat {
		single = !single
	}
	// A store and fmv.x.w copy the low word, whatever lies above it.
	if !single || !isa.HasFloatFormat(in.Op) || in.Op.IsAccess() || in.Op == isa.FMvToX {
		return 0
	}
	return in.reads() & fRegisters
}

// writesSingle reports whether the instruction is known to write a NaN-boxed single.
func (in *Inst) writesSingle() bool {
	return in.Kind == Selected && in.Rd.IsFloat() && in.Width == 4 && isa.HasFloatFormat(in.Op)
}
