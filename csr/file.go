package csr

import (
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// File applies the rules of the CSRs to one hart. Each register's own rules are
// its row in the file of its extension, under internal/ext. The rules that follow
// from a register's number are here.
type File struct {
	state  ext.State
	custom map[Number]*ext.CSR
}

// New returns the CSRs of cpu.
func New(cpu *state.CPU, params *param.Hart) *File {
	return &File{state: ext.State{CPU: cpu, Params: params}}
}

// Rebind moves the file to a copy of its state.
func (f *File) Rebind(cpu *state.CPU) { f.state.CPU = cpu }

// Reset gives every register its initial value. Interrupt lines keep their level.
func (f *File) Reset() { f.state.ResetCSRs() }

// Add puts a custom register at n. If it takes the place of a standard register,
// the checks on instructions that access that register still apply.
func (f *File) Add(n Number, read func() uint64, write func(uint64)) {
	r := &ext.CSR{Read: func(*ext.State) uint64 { return read() }}
	if write != nil {
		r.Write = func(_ *ext.State, v uint64) { write(v) }
	}
	if standard := ext.CSRs().Lookup(uint16(n)); standard != nil {
		r.Check, r.RemarkOnWrite = standard.Check, standard.RemarkOnWrite
	}
	if f.custom == nil {
		f.custom = map[Number]*ext.CSR{}
	}
	f.custom[n] = r
}

// find returns the row of a register that the hart has now, or nil.
func (f *File) find(n Number) *ext.CSR {
	if f.custom != nil && f.custom[n] != nil {
		return f.custom[n]
	}
	if r := ext.CSRs().Lookup(uint16(n)); r != nil && r.ExistsIn(&f.state) {
		return r
	}
	return nil
}

// Cell returns how native code may reach a register while misa stays as it is.
// It returns nil if native code must leave the register to Execute.
func (f *File) Cell(n Number) *state.Cell {
	r := f.find(n)
	if r == nil || r.Cell == nil {
		return nil
	}
	cell := r.Cell(&f.state)
	cell.Privilege = n.privilege()
	return cell
}

// Present returns the numbers of the standard registers that the hart has now.
func (f *File) Present() []Number {
	var present []Number
	for _, r := range ext.CSRs().Sorted {
		if n := Number(r.Number); r.ExistsIn(&f.state) && f.custom[n] == nil {
			present = append(present, n)
		}
	}
	return present
}

// Read reads a register as a debugger does, whatever the mode.
func (f *File) Read(n Number) (v uint64, ok bool) {
	if r := f.find(n); r != nil {
		return f.read(r), true
	}
	return 0, false
}

// Write writes a register as a debugger does. The register keeps only legal
// values, but the mode is not checked.
func (f *File) Write(n Number, v uint64) (ok bool) {
	r := f.find(n)
	if r == nil || ext.IsReadOnlyCSR(uint16(n)) {
		return false
	}
	f.write(r, v&f.state.XLENMask())
	return true
}

func (f *File) read(r *ext.CSR) uint64 {
	if r.Read == nil {
		return 0
	}
	return r.Read(&f.state) & f.state.XLENMask()
}

func (f *File) write(r *ext.CSR, v uint64) {
	if r.Write != nil {
		r.Write(&f.state, v)
	}
}

// Execute performs a CSR instruction, but does not write rd. It returns the value
// that it read, and the value that it offered to the register. The remark explains
// a refusal, or an access that did not do what it asked for.
func (f *File) Execute(in *isa.Inst) (old, v uint64, remark isa.Remark) {
	s, n, writes := &f.state, Number(in.CSR), in.WritesCSR()
	r := f.find(n)
	remark = f.check(n, r, writes)
	if remark != isa.NoRemark {
		return 0, 0, remark
	}
	operand := (s.R[in.Rs1] + uint64(in.Imm)) & s.XLENMask()
	if in.ReadsCSR() {
		old = f.read(r)
	}
	if writes {
		v = old
		if r.ReadToModify != nil {
			v = r.ReadToModify(s)
		}
		v = ext.RowOf(in).CSR(v, operand)
		s.Retiring = true
		f.write(r, v)
		s.Retiring = false
		if r.RemarkOnWrite != nil {
			remark = r.RemarkOnWrite(s, v)
		}
	}
	if r.Placeholder {
		remark = isa.CSRWiredToZero
	}
	return old, v, remark
}

// check says why an instruction may not access register n, whose row is r.
func (f *File) check(n Number, r *ext.CSR, write bool) isa.Remark {
	switch {
	case r == nil && n.IsCounter() && f.state.IsUndefinedCounter(uint16(n)):
		return isa.CounterUndefined
	case r == nil:
		return isa.CSRAbsent
	case f.state.Privilege < n.privilege():
		return isa.WrongMode
	case write && ext.IsReadOnlyCSR(uint16(n)):
		return isa.CSRReadOnly
	case r.Check != nil:
		return r.Check(&f.state)
	}
	return isa.NoRemark
}

// Implements reports whether the hart has mode p now.
func (f *File) Implements(p Privilege) bool { return f.state.Implements(state.Privilege(p)) }

// Lowest returns the least privileged mode that the hart has now.
func (f *File) Lowest() Privilege { return Privilege(f.state.Lowest()) }

// Interrupts returns the interrupts that are delegated at least down to mode p.
func (f *File) Interrupts(p Privilege) uint64 { return f.state.Interrupts(state.Privilege(p)) }

// Exceptions returns the exceptions that are delegated at least down to mode p.
func (f *File) Exceptions(p Privilege) uint64 { return f.state.Exceptions(state.Privilege(p)) }

// AlignPC clears the bits that no instruction address can have now.
func (f *File) AlignPC(pc uint64) uint64 { return f.state.AlignPC(pc) }

// Microseconds returns simulated time.
func (f *File) Microseconds() uint64 { return f.state.Microseconds() }
