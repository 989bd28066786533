package csr

import (
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// File applies the rules of one hart's CSRs to its state.
type File struct {
	cpu    *state.CPU
	params *param.Hart
	custom map[Number]*register

	// ahead is 1 while an instruction writes, so that a written counter does not
	// go on to count that instruction.
	ahead uint64
}

// New returns the CSRs of cpu.
func New(cpu *state.CPU, params *param.Hart) *File { return &File{cpu: cpu, params: params} }

// Rebind moves the file to a copy of its state.
func (f *File) Rebind(cpu *state.CPU) { f.cpu = cpu }

// Reset gives every register its initial value. Interrupt lines keep their level.
func (f *File) Reset() {
	c, p := f.cpu, f.params
	c.CSRs = state.CSRs{Privilege: uint8(Machine), Misa: p.Extensions, Lines: c.Lines}
	c.Cycle.Set(c.Cycles(), 0)
	c.Instret.Set(c.Executed, 0)
	c.Level[Machine].Tvec = p.Mtvec &^ 2 & f.xlenMask()
	c.Mstatus = uint64(f.Lowest()) << state.MPPShift
	if p.XLEN == 64 {
		const uxl64, sxl64 = 2 << 32, 2 << 34
		c.Mstatus |= f.with(param.U, uxl64) | f.with(param.S, sxl64)
	}
	f.writeStatus(p.MstatusFS<<state.FSShift, state.FS)
}

// Add puts a custom register at n, in place of any standard one.
func (f *File) Add(n Number, read func() uint64, write func(uint64)) {
	r := &register{present: always, read: func(*File) uint64 { return read() }, write: ignore}
	if write != nil {
		r.write = func(_ *File, v uint64) { write(v) }
	}
	if f.custom == nil {
		f.custom = map[Number]*register{}
	}
	f.custom[n] = r
}

func (f *File) find(n Number) *register {
	if f.custom != nil && f.custom[n] != nil {
		return f.custom[n]
	}
	if r := lookup(n); r != nil && r.present(f) {
		return r
	}
	return nil
}

// Cell returns how translated code may reach a register while misa stays as it
// is, or nil if it may not.
func (f *File) Cell(n Number) (cell *state.Cell) {
	if r := f.find(n); r != nil && r.cell != nil {
		cell = r.cell(f)
	}
	if cell != nil {
		cell.Privilege = uint8(n.privilege())
	}
	return cell
}

// Present returns the numbers of the standard registers that the hart has now.
func (f *File) Present() []Number {
	var present []Number
	for _, r := range registers().sorted {
		if r.present(f) && f.custom[r.number] == nil {
			present = append(present, r.number)
		}
	}
	return present
}

// Read reads a register as a debugger does, whatever the mode.
func (f *File) Read(n Number) (v uint64, ok bool) {
	if r := f.find(n); r != nil {
		return r.read(f) & f.xlenMask(), true
	}
	return 0, false
}

// Write writes a register as a debugger does: its rule applies, the mode does not.
func (f *File) Write(n Number, v uint64) (ok bool) {
	r := f.find(n)
	if r == nil || n.readOnly() {
		return false
	}
	r.write(f, v&f.xlenMask())
	return true
}

// Execute performs a CSR instruction, and returns the value that it read and the
// one that it offered to the write rule. The remark explains a refusal, or a
// write that did not do what it asked for.
func (f *File) Execute(in *isa.Inst) (old, v uint64, remark isa.Remark) {
	n := Number(in.CSR)
	r := f.find(n)
	if remark = f.check(n, r, in.WritesCSR()); remark != isa.NoRemark {
		return 0, 0, remark
	}
	operand := (f.cpu.R[in.Rs1] + uint64(in.Imm)) & f.xlenMask()
	if in.ReadsCSR() {
		old = r.read(f) & f.xlenMask()
	}
	if in.WritesCSR() {
		v = old
		if n == Mip.in(n.privilege()) && f.custom[n] == nil {
			v = f.cpu.Mip & f.Interrupts(n.privilege()) // an external line must not stick in the software bit
		}
		switch in.Op {
		case isa.Csrrs:
			v |= operand
		case isa.Csrrc:
			v &^= operand
		default:
			v = operand
		}
		f.ahead = 1
		r.write(f, v)
		f.ahead = 0
		if n == Satp && !f.supportsSatp(v) {
			return old, v, isa.SatpModeIgnored
		}
	}
	if r.wired {
		return old, v, isa.CSRWiredToZero
	}
	return old, v, isa.NoRemark
}

func (f *File) check(n Number, r *register, write bool) isa.Remark {
	mode := Privilege(f.cpu.Privilege)
	switch {
	case r == nil && n.IsCounter() && f.undefinedCounters()>>(n&0x1f)&1 != 0:
		return isa.CounterUndefined
	case r == nil:
		return isa.CSRAbsent
	case mode < n.privilege():
		return isa.WrongMode
	case write && n.readOnly():
		return isa.CSRReadOnly
	case n >= Fflags && n <= Fcsr && f.cpu.Mstatus&state.FS == 0:
		return isa.FloatOff
	case n == Satp && mode == Supervisor && f.cpu.Mstatus&state.TVM != 0:
		return isa.TrappedByStatus
	case n.IsCounter() && f.enabledCounters(mode)>>(n&0x1f)&1 == 0:
		return isa.CounterDenied
	}
	return isa.NoRemark
}

// Implements reports whether the hart has mode p now.
func (f *File) Implements(p Privilege) bool {
	return p == Machine || p == Supervisor && f.cpu.Misa.Has(param.S) || p == User && f.cpu.Misa.Has(param.U)
}

// Lowest returns the least privileged mode that the hart has now.
func (f *File) Lowest() Privilege {
	p := User
	for !f.Implements(p) {
		p++
	}
	return p
}

func (f *File) xlenMask() uint64 { return ^uint64(0) >> (64 - f.params.XLEN) }

// with returns bits if the hart was built with one of the letters.
func (f *File) with(letters param.Extensions, bits uint64) uint64 {
	if f.params.Extensions.Has(letters) {
		return bits
	}
	return 0
}

// merge replaces the bits of *field that mask selects.
func merge(field *uint64, v, mask uint64) { *field = *field&^mask | v&mask }
