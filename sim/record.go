package sim

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/trace"
)

// recorder fills in a trace.Step for each instruction, while anybody wants one.
// It compares only the registers that the instruction can have changed.
type recorder struct {
	before, after hookList[func(*trace.Step)]
	stepping, on  bool

	step      trace.Step
	begun     bool
	op        isa.Op
	exception hart.Trap
	interrupt *trace.Interrupt // taken since the last instruction

	registers   [isa.NumRegs]uint64 // as of the last record
	rd          isa.Reg
	anyRegister bool // a hook has written some

	csrs    []trace.Change // Old is set for those that may change
	allCSRs bool
	sets    csrSets
}

// OnFetch calls f before each instruction, with the first part of its record.
// While any such hook is attached, instructions run one at a time.
func (m *Machine) OnFetch(f func(*trace.Step)) (remove func()) {
	return m.recorder.before.add(f, m.updateObservers)
}

// OnStep is like OnFetch, but calls f after each instruction, with its whole record.
func (m *Machine) OnStep(f func(*trace.Step)) (remove func()) {
	return m.recorder.after.add(f, m.updateObservers)
}

func (m *Machine) updateObservers() {
	r := &m.recorder
	on := r.stepping || len(r.before.all())+len(r.after.all()) > 0
	m.hart.Observe(on || len(m.watches.all()) > 0)
	if on == r.on || m.closed {
		return
	}
	r.on, r.begun, r.interrupt, r.csrs, r.allCSRs = on, false, nil, r.csrs[:0], false
	m.engine.SetStepping(on)
	m.noteRegisters()
}

// noteRegisters keeps what has changed so far out of the next record.
func (m *Machine) noteRegisters() {
	if r := &m.recorder; r.on {
		for i := range r.registers {
			r.registers[i] = m.hart.Get(isa.Reg(i))
		}
	}
}

// beginRecord starts the record of the instruction at the PC, which is nil if it
// could not be fetched.
func (m *Machine) beginRecord(in *isa.Inst, intercepted bool) {
	r := &m.recorder
	if !r.on {
		return
	}
	s := &r.step
	if s.Unfetched = in == nil; s.Unfetched {
		in = &isa.Inst{}
	}
	s.Number, s.PC, s.Raw, s.Privilege = m.cpu.Executed+1, m.cpu.PC, in.Raw, m.Privilege()
	s.Intercepted, s.Interrupt, s.Exception = intercepted, r.interrupt, nil
	s.Accesses, s.CSRAccesses, s.Changes = s.Accesses[:0], s.CSRAccesses[:0], s.Changes[:0]
	r.begun, r.op, r.rd = true, in.Op, in.Rd
	m.noteCSRsOf(in)
	for _, f := range r.before.all() {
		(*f)(s)
	}
}

// endRecord completes the record and hands it out, if the instruction has counted.
func (m *Machine) endRecord() {
	r, s := &m.recorder, &m.recorder.step
	counted := r.begun && m.cpu.Executed == s.Number
	if r.begun = false; !counted {
		return
	}
	s.NextPC, s.NextPrivilege = m.cpu.PC, m.Privilege()
	s.Returned = isReturn(r.op) && s.Exception == nil && !s.Intercepted
	first, last := r.rd, r.rd
	if r.anyRegister {
		first, last = 0, isa.NumRegs-1
	}
	for reg := first; reg <= last; reg++ {
		if v := m.hart.Get(reg); v != r.registers[reg] {
			s.Changes = append(s.Changes, trace.Change{Register: trace.Register(reg), Old: r.registers[reg], New: v})
			r.registers[reg] = v
		}
	}
	for _, c := range r.csrs {
		var present bool
		if c.New, present = m.CSR(csr.Number(c.Register - trace.CSR0)); present && c.New != c.Old {
			s.Changes = append(s.Changes, c)
		}
	}
	r.anyRegister, r.csrs, r.allCSRs, r.interrupt = false, r.csrs[:0], false, nil
	for _, f := range r.after.all() {
		(*f)(s)
	}
}
