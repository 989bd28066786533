package ext

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/softfloat"
)

// Inst is the row of one instruction. It has exactly one meaning: Int, Branch,
// Float, CSR, Exec or Expands.
type Inst struct {
	Name string
	// Match is the encoding with all operands zero. An instruction matches if its
	// bits outside the operands of Format are these.
	Match  uint32
	Format Format
	// XLEN is 32 or 64 if only that base has the instruction.
	XLEN int
	// Width is the size in bytes of the arithmetic, the memory access or the
	// floating-point format. It is left out if it is that of an x register.
	Width uint8

	// Op is optional. It promises that the row does exactly what the translators
	// take that operation to do, so that they may use their own code for it.
	Op isa.Op
	// Check is optional. It says why the instruction is illegal in the present state.
	Check func(s *State) isa.Remark

	// Int gives the value of rd. Int32 takes its place on RV32, and is needed if
	// Int would not give the 32-bit result, sign-extended.
	Int, Int32 IntFunc
	// Branch says whether a conditional branch is taken.
	Branch BranchFunc
	// Float gives the value of rd and the exceptions that it raises.
	Float FloatFunc
	// CSR gives the value to write, from the register's old value and the operand.
	CSR IntFunc
	// Exec does anything else.
	Exec ExecFunc
	// Expands names the instruction that a compressed one stands for.
	Expands string

	// register fills in the remaining fields.
	Extension *Extension
	Row       isa.Row
	// UsesFPU is true if mstatus.FS and frm decide whether the instruction is legal.
	UsesFPU bool
	perform ExecFunc
}

// The types of meanings.
type (
	// An IntFunc is given x[rs1], and x[rs2] or the immediate. On RV32 those are
	// sign-extended to 64 bits.
	IntFunc func(a, b uint64) uint64
	// A BranchFunc is given x[rs1] and x[rs2].
	BranchFunc func(a, b uint64) bool
	// A FloatFunc returns a value that is not yet NaN-boxed.
	FloatFunc func(x FloatOperands) (uint64, softfloat.Flags)
	// An ExecFunc must change nothing more once a method of System has failed.
	ExecFunc func(h *Hart, in *isa.Inst)
)

// rows is indexed by isa.Row. Row 0 belongs to encodings that are no instruction.
var rows = []*Inst{{}}

// register numbers a row, and derives what its declaration leaves out.
func (r *Inst) register(e *Extension) {
	r.Extension, r.Row = e, isa.Row(len(rows))
	rows = append(rows, r)
	r.UsesFPU = r.Float != nil || slices.ContainsFunc(r.Format, Operand.isFloat)

	generic := isa.GenericHart
	switch {
	case r.Expands != "":
		return // The decoder gives it the row of its expansion.
	case r.Int != nil:
		r.perform, generic = performInt, isa.GenericInt
	case r.Float != nil:
		r.perform, generic = performFloat, isa.GenericFloat
	case r.Branch != nil:
		r.perform = performBranch
	case r.CSR != nil:
		r.perform = performCSR
	case r.Exec != nil:
		r.perform = r.Exec
	}
	// Translated code calls Int and Float directly. So it would miss a Check, and the
	// floating-point rules for an Int that names an f register.
	if r.Check != nil || r.Int != nil && r.UsesFPU {
		generic = isa.GenericHart
	}
	if r.Op == isa.Illegal {
		r.Op = generic
	}
}

// RowOf returns the row that gives a decoded instruction its meaning.
func RowOf(in *isa.Inst) *Inst { return rows[in.Row] }

// RowNamed returns the row of a mnemonic on a base of xlen bits, or nil. Unlike
// RowOf, it gives a compressed instruction's own row.
func RowNamed(mnemonic string, xlen int) *Inst {
	for _, r := range rows[1:] {
		if r.Name == mnemonic && r.ExistsOn(xlen) {
			return r
		}
	}
	return nil
}

// Integer returns the function that an instruction applies to x[rs1] and to
// x[rs2] plus its immediate, or nil if its meaning is of another kind.
func Integer(in *isa.Inst) IntFunc {
	r := RowOf(in)
	if in.Width == 4 && r.Int32 != nil {
		return r.Int32
	}
	return r.Int
}

// Condition returns a branch's comparison, or nil for any other instruction.
func Condition(in *isa.Inst) BranchFunc { return RowOf(in).Branch }

// Perform does what a legal instruction of this row means.
func (r *Inst) Perform(h *Hart, in *isa.Inst) { r.perform(h, in) }

func performInt(h *Hart, in *isa.Inst) {
	h.Set(in.Rd, Integer(in)(h.R[in.Rs1], h.R[in.Rs2]+uint64(in.Imm)))
}

func performBranch(h *Hart, in *isa.Inst) {
	if Condition(in)(h.R[in.Rs1], h.R[in.Rs2]) {
		h.Jump(h.PC + uint64(in.Imm))
	}
}

func performFloat(h *Hart, in *isa.Inst) { h.Float(in) }

func performCSR(h *Hart, in *isa.Inst) { h.AccessCSR(in) }

// ExistsOn reports whether a base of xlen bits has the instruction.
func (r *Inst) ExistsOn(xlen int) bool { return r.XLEN == 0 || r.XLEN == xlen }

// Expansion returns the row that a compressed one stands for on a base of xlen
// bits. Any other row is its own expansion.
func (r *Inst) Expansion(xlen int) *Inst {
	if r.Expands == "" {
		return r
	}
	return RowNamed(r.Expands, xlen)
}

// Needs returns the letters that must all be set in misa for the row to be legal,
// apart from those that its expansion needs. An extension without a letter needs
// the letters that it implies, and its rows for doubles also need D.
func (r *Inst) Needs() param.Extensions {
	switch e := r.Extension; {
	case e.Base:
		return 0
	case e.Letter != 0:
		return e.Letter
	}
	letters := Set{}.WithImplied(r.Extension).Letters()
	if r.Width == 8 && slices.ContainsFunc(r.Format, Operand.isFloat) {
		letters |= param.D
	}
	return letters
}

// Requires returns the extensions that a processor must have for the row, apart from
// its base. They are the row's own, that of its expansion, and those that either needs.
func (r *Inst) Requires(xlen int) Set {
	long := r.Expansion(xlen)
	return Set{XLEN: xlen}.With(r.Extension, long.Extension).WithLetters(r.Needs() | long.Needs()).Without(I)
}

// Mask returns the bits of an encoding that must equal those of Match.
func (r *Inst) Mask() uint32 {
	mask := ^uint32(0) >> (32 - 8*isa.Size(r.Match))
	for i := range r.Format {
		mask &^= r.Format[i].Mask()
	}
	return mask
}

// Example returns a valid encoding of the instruction.
func (r *Inst) Example() uint32 {
	raw := r.Match
	for i := range r.Format {
		if o := &r.Format[i]; o.Nonzero {
			raw |= o.Insert(-1)
		}
	}
	return raw
}
