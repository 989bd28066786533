package sim

// This file reads and writes the hart's state.

import (
	"fmt"
	"io"
	"slices"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// Variant returns the processor's name as the statistics show it: its variant, then any
// letters that overrides added or removed, as in "RVB32I+CM". For a processor that
// [Config.ISA] chose, it is a short ISA string, such as "rv64imafdc_zicond".
func (m *Machine) Variant() string { return m.settings.displayName() }

// ISA returns the processor's extensions as a canonical ISA string in lower case, such as
// "rv32imc_zicntr_zicsr_zifencei_zihpm". It takes account of overrides, but not of writes to
// misa. An ISA string does not show the privilege modes.
func (m *Machine) ISA() string { return m.settings.extensions().String() }

// NominalMIPS returns the number of cycles in a simulated microsecond.
func (m *Machine) NominalMIPS() float64 { return m.settings.hart.MIPS }

// ReportsExitCode returns the reportExitErrors parameter: whether the guest's
// exit code should become the status of the process.
func (m *Machine) ReportsExitCode() bool { return m.settings.semihost.reportExitErrors }

// XLEN returns the width of the x registers: 32 or 64.
func (m *Machine) XLEN() int { return m.settings.hart.XLEN }

// FLEN returns the width of the f registers: 32, 64, or 0 if there are none.
func (m *Machine) FLEN() int {
	switch extensions := m.settings.hart.Extensions; {
	case extensions.Has(param.D):
		return 64
	case extensions.Has(param.F):
		return 32
	}
	return 0
}

// Instructions returns how many instructions have run, those that trapped included.
func (m *Machine) Instructions() uint64 { return m.cpu.Executed }

// Cycles returns simulated time in cycles. Each instruction takes one, and more pass while the
// hart waits in WFI.
func (m *Machine) Cycles() uint64 { return m.cpu.Cycles() }

// Microseconds returns simulated time as the time CSR counts it.
func (m *Machine) Microseconds() uint64 { return m.hart.CSRs().Microseconds() }

// PC returns the address of the next instruction. In a hook, it returns the address of the
// current instruction.
func (m *Machine) PC() uint64 { return m.cpu.PC }

// SetPC sets the address of the next instruction, and wakes a hart in WFI.
func (m *Machine) SetPC(pc uint64) {
	m.hart.SetPC(pc)
	m.yield()
}

// X returns integer register n. On RV32 the value is zero-extended. X, SetX, F and SetF panic
// unless n is from 0 to 31.
func (m *Machine) X(n int) uint64 { return m.hart.Get(register(isa.Zero, n)) }

// SetX writes integer register n. Writes to x0 are ignored.
func (m *Machine) SetX(n int, v uint64) { m.setRegister(register(isa.Zero, n), v) }

// F returns the FLEN bits of floating-point register n.
func (m *Machine) F(n int) uint64 { return m.hart.Get(register(isa.F0, n)) }

// SetF writes the FLEN bits of floating-point register n. It does not change mstatus.FS.
func (m *Machine) SetF(n int, v uint64) { m.setRegister(register(isa.F0, n), v) }

func register(first isa.Reg, n int) isa.Reg {
	if n < 0 || n > 31 {
		panic(fmt.Sprintf("sim: there is no register %d", n))
	}
	return first + isa.Reg(n)
}

func (m *Machine) setRegister(r isa.Reg, v uint64) {
	m.hart.Set(r, v)
	m.recorder.anyRegister = true
	if !m.inCustom {
		m.yield()
	}
}

// CSRs returns the numbers of the standard CSRs that the hart has now, in ascending order.
func (m *Machine) CSRs() []csr.Number {
	present := m.hart.CSRs().Present()
	if m.board != nil {
		present = append(present, m.board.CSRs()...)
		slices.Sort(present)
	}
	return present
}

// CSR reads a CSR, whatever the privilege mode. It returns false if the hart has no such CSR.
func (m *Machine) CSR(n csr.Number) (v uint64, ok bool) { return m.hart.CSRs().Read(n) }

// SetCSR writes a CSR, whatever the privilege mode. The CSR's usual rule decides which bits
// change. SetCSR returns false if the hart has no such CSR, or if it is read-only.
func (m *Machine) SetCSR(n csr.Number, v uint64) (ok bool) {
	m.noteCSRs()
	defer m.refresh()
	return m.hart.CSRs().Write(n, v)
}

// Privilege returns the current privilege mode.
func (m *Machine) Privilege() csr.Privilege { return csr.Privilege(m.cpu.Privilege) }

// SetPrivilege changes the privilege mode. It returns false if the hart has no mode p.
func (m *Machine) SetPrivilege(p csr.Privilege) (ok bool) {
	ok = m.hart.CSRs().Implements(p)
	if ok {
		m.cpu.Privilege = state.Privilege(p)
		m.refresh()
	}
	return ok
}

// refresh makes the hart and the engine take account of a change from outside.
func (m *Machine) refresh() {
	m.hart.Refresh()
	m.yield()
}

// DumpTLB writes a list of the cached address translations to w.
func (m *Machine) DumpTLB(w io.Writer) error {
	_, err := io.WriteString(w, m.hart.MMU().Dump())
	return err
}
