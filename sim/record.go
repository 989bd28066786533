package sim

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/trace"
)

// recorder fills in a trace.Step for each instruction, while a hook or Step wants one. To find
// what an instruction changed, it compares only the registers that the instruction can have
// written.
type recorder struct {
	// before and after are the hooks of OnFetch and OnStep.
	before, after hookList[func(*trace.Step)]
	// stepping is set during Step, and on whenever records are wanted.
	stepping, on bool

	step trace.Step
	// begun is set between beginRecord and endRecord.
	begun bool
	op    isa.Op
	// exception is what step.Exception points to, which avoids an allocation.
	exception hart.Trap
	// interrupt is the interrupt taken since the last instruction, if any.
	interrupt *trace.Interrupt

	// registers holds the values as of the last record.
	registers [isa.NumRegs]uint64
	rd        isa.Reg
	// anyRegister is set if Go code has written registers, so that all must be compared, and
	// not only rd.
	anyRegister bool

	// csrs lists the CSRs that may change, in order, each with its Old value.
	csrs []trace.Change
	// allCSRs is set if csrs lists every CSR.
	allCSRs bool
	sets    csrSets
}

// OnFetch calls f before each instruction. Only those fields of the record are valid that are
// known before the instruction runs. While any such hook is attached, instructions run one at
// a time, which is much slower.
func (m *Machine) OnFetch(f func(*trace.Step)) (remove func()) {
	return m.recorder.before.add(f, m.updateObservers)
}

// OnStep is like [Machine.OnFetch], but calls f after each instruction, with its whole record.
func (m *Machine) OnStep(f func(*trace.Step)) (remove func()) {
	return m.recorder.after.add(f, m.updateObservers)
}

// updateObservers switches recording on or off, after a change to the hooks or watches.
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

// noteRegisters remembers the registers' present values, so that earlier changes do not appear
// in the next record.
func (m *Machine) noteRegisters() {
	if r := &m.recorder; r.on {
		for i := range r.registers {
			r.registers[i] = m.hart.Get(isa.Reg(i))
		}
	}
}

// beginRecord starts the record of the instruction at the PC. The argument in is nil if the
// instruction could not be fetched.
func (m *Machine) beginRecord(in *isa.Inst, intercepted bool) {
	r := &m.recorder
	if !r.on {
		return
	}
	s := &r.step
	s.Unfetched = in == nil
	if s.Unfetched {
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

// endRecord completes the record and calls the OnStep hooks, unless the instruction was not
// counted as executed.
func (m *Machine) endRecord() {
	r, s := &m.recorder, &m.recorder.step
	counted := r.begun && m.cpu.Executed == s.Number
	r.begun = false
	if !counted {
		return
	}
	s.NextPC, s.NextPrivilege = m.cpu.PC, m.Privilege()
	s.Returned = isa.IsTrapReturn(r.op) && s.Exception == nil && !s.Intercepted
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
		if v, present := m.CSR(csr.Number(c.Register - trace.CSR0)); present && v != c.Old {
			c.New = v
			s.Changes = append(s.Changes, c)
		}
	}
	r.anyRegister, r.csrs, r.allCSRs, r.interrupt = false, r.csrs[:0], false, nil
	for _, f := range r.after.all() {
		(*f)(s)
	}
}
