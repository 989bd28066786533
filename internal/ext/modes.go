package csr

import (
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// The software, timer and external interrupts of each mode.
const userInterrupts, supervisorInterrupts, machineInterrupts = 0x111, 0x222, 0x888

// addTrapHandling adds each mode's trap, interrupt and delegation registers.
func (t *table) addTrapHandling() {
	t.addLevel(Machine, always, userInterrupts|supervisorInterrupts)
	t.addLevel(Supervisor, anyOf(param.S), 0x103)
	t.addLevel(User, anyOf(param.N), 0x001)

	t.addDelegation(Machine, anyOf(param.S|param.N), 0xb3ff, userInterrupts|supervisorInterrupts)
	t.addDelegation(Supervisor, func(f *File) bool { return f.cpu.Misa.Has(param.S) && f.cpu.Misa.Has(param.N) },
		0xb1ff, userInterrupts)
}

// addLevel adds the registers of mode p, which may write the pending bits given.
func (t *table) addLevel(p Privilege, present func(*File) bool, pending uint64) {
	level := func(f *File) *state.Level { return &f.cpu.Level[p] }
	all := func(*File) uint64 { return ^uint64(0) }
	plain := func(n Number, field func(*state.Level) *uint64, writable uint64, visible func(*File) uint64) {
		t.add(n.in(p), present,
			func(f *File) uint64 { return *field(level(f)) & visible(f) },
			func(f *File, v uint64) { *field(level(f)) = v & writable },
		).cell = func(f *File) *state.Cell {
			return &state.Cell{Field: field(level(f)), Mask: visible(f), Writable: writable}
		}
	}
	plain(Mscratch, func(l *state.Level) *uint64 { return &l.Scratch }, ^uint64(0), all)
	plain(Mcause, func(l *state.Level) *uint64 { return &l.Cause }, ^uint64(0), all)
	plain(Mtval, func(l *state.Level) *uint64 { return &l.Tval }, ^uint64(0), all)
	// Bit 1 of xepc stays writable while C is off, and is only masked.
	plain(Mepc, func(l *state.Level) *uint64 { return &l.Epc }, ^uint64(1), func(f *File) uint64 { return f.AlignPC(^uint64(0)) })
	t.add(Mtvec.in(p), present,
		func(f *File) uint64 { return level(f).Tvec },
		func(f *File, v uint64) { f.writeTvec(p, v) })
	t.add(Mie.in(p), present,
		func(f *File) uint64 { return f.cpu.Mie & f.Interrupts(p) },
		func(f *File, v uint64) { merge(&f.cpu.Mie, v, f.Interrupts(p)) })
	t.add(Mip.in(p), present,
		func(f *File) uint64 { return (f.cpu.Mip | f.cpu.Lines) & f.Interrupts(p) },
		func(f *File, v uint64) { merge(&f.cpu.Mip, v, pending&f.Interrupts(p)) })
}

func (t *table) addDelegation(p Privilege, present func(*File) bool, exceptions, interrupts uint64) {
	t.add(Medeleg.in(p), present,
		func(f *File) uint64 { return f.cpu.Level[p].Edeleg },
		func(f *File, v uint64) { f.cpu.Level[p].Edeleg = v & exceptions })
	t.add(Mideleg.in(p), present,
		func(f *File) uint64 { return f.cpu.Level[p].Ideleg },
		func(f *File, v uint64) { f.cpu.Level[p].Ideleg = v & interrupts & f.Interrupts(Machine) })
}

// AlignPC clears the bits that no instruction address can have now.
func (f *File) AlignPC(pc uint64) uint64 {
	if f.cpu.Misa.Has(param.C) {
		return pc &^ 1
	}
	return pc &^ 3
}

// Interrupts returns the interrupts that are delegated at least down to mode p.
func (f *File) Interrupts(p Privilege) uint64 {
	if p != Machine {
		return f.delegated(p, f.cpu.Level[Machine].Ideleg, f.cpu.Level[Supervisor].Ideleg)
	}
	local := (uint64(1)<<f.params.LocalIntNum - 1) << 16
	return machineInterrupts | f.with(param.S, supervisorInterrupts) | f.with(param.N, userInterrupts) | local
}

// Exceptions returns the exceptions that are delegated at least down to mode p.
func (f *File) Exceptions(p Privilege) uint64 {
	if p == Machine {
		return ^uint64(0)
	}
	return f.delegated(p, f.cpu.Level[Machine].Edeleg, f.cpu.Level[Supervisor].Edeleg)
}

func (f *File) delegated(p Privilege, byMachine, bySupervisor uint64) uint64 {
	hasS := f.cpu.Misa.Has(param.S)
	switch {
	case p == Supervisor && !hasS, p == User && !f.cpu.Misa.Has(param.N):
		return 0
	case p == User && hasS:
		return byMachine & bySupervisor
	}
	return byMachine
}

func (f *File) writeTvec(p Privilege, v uint64) {
	writable := [...]uint64{User: f.params.UtvecMask, Supervisor: f.params.StvecMask, Machine: f.params.MtvecMask}[p]
	if writable == 0 {
		writable = ^uint64(0)
	}
	if p == Machine && f.params.MtvecIsRO {
		return
	}
	tvec := &f.cpu.Level[p].Tvec
	merge(tvec, v, writable&^2)
	if align := f.params.TvecAlign; *tvec&1 != 0 && align > 1 {
		base := *tvec &^ 3
		*tvec = (base-base%align)&^3 | 1
	}
}
