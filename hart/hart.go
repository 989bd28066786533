// Package hart is the processor off the fast path. It performs any instruction
// that translated code leaves to it, and it takes traps and interrupts.
//
// Programs that embed rvsim need [Trap], [Cause], [Access] and [CSRAccess], which
// package sim hands out. Only rvsim's own packages can build a [Hart].
//
// A trap takes this path. [Hart.Execute] calls the meaning in the instruction's
// row, which raises an exception, and Execute returns [Trapped]. Nothing has
// changed yet. The engine passes [Hart.Raised] to package sim, which may serve the
// trap itself, end the run, or have [Hart.Take] enter the guest's handler.
package hart

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/softfloat"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/mem"
	"github.com/rvsim-project/rvsim/mmu"
)

// Listener hears what a hart does. While the hart is not observed, it hears
// only remarks and failures.
type Listener interface {
	// Remark explains an instruction that is illegal or has no effect.
	Remark(in *isa.Inst, remark isa.Remark)
	// Fail reports a failure of the simulator, such as the memory limit.
	Fail(err error)
	// Allow may refuse a load or store before it happens.
	Allow(address uint64, size int, kind mmu.Access) bool
	// Accessed and AccessedCSR report what an instruction has read or written.
	Accessed(a Access)
	AccessedCSR(a CSRAccess)
}

// Hart is one processor.
type Hart struct {
	cpu    *state.CPU
	params *param.Hart
	// core is the same hart, as the rows of package ext see it.
	core ext.Hart

	csrs     *csr.File
	mmu      *mmu.MMU
	memory   *mem.Memory
	listener Listener
	observed bool
	custom   []customInstruction

	addressMask uint64
	// waiting is true while the hart is halted in WFI.
	waiting bool

	// These describe the instruction that is being executed: how it ends, the PC
	// that follows it, and the exception that it has raised.
	outcome Outcome
	next    uint64
	trap    Trap

	// returns counts the xRET instructions of each mode. The last went to returnedTo.
	returns    [4]uint64
	returnedTo uint64
}

// New returns a hart in its reset state.
func New(cpu *state.CPU, params *param.Hart, memory *mem.Memory, listener Listener) *Hart {
	h := &Hart{
		cpu: cpu, params: params, memory: memory, listener: listener,
		csrs: csr.New(cpu, params), mmu: mmu.New(cpu, params, memory),
	}
	h.core = ext.Hart{State: ext.State{CPU: cpu, Params: params}, System: system{h}}
	h.addressMask = h.core.XLENMask()
	h.Reset()
	return h
}

// Rebind moves the hart to a copy of its state.
func (h *Hart) Rebind(cpu *state.CPU) {
	h.cpu, h.core.CPU = cpu, cpu
	h.csrs.Rebind(cpu)
	h.mmu.Rebind(cpu)
	h.Refresh()
}

// CSRs returns the hart's CSRs. Call Refresh after writing one.
func (h *Hart) CSRs() *csr.File { return h.csrs }

// MMU returns the hart's MMU.
func (h *Hart) MMU() *mmu.MMU { return h.mmu }

// Observe turns the listener's reports of accesses on or off.
func (h *Hart) Observe(on bool) { h.observed = on }

// Reset puts the hart in its reset state. Memory and the run's count stay.
func (h *Hart) Reset() {
	for r := range isa.Reg(isa.NumRegs) {
		h.Set(r, 0)
	}
	h.csrs.Reset()
	h.mmu.Flush()
	h.cpu.Reservation = state.NoReservation
	h.SetPC(h.params.ResetAddress)
	h.Refresh()
}

// Refresh works out again what translated code assumes about the CSRs and the
// privilege mode.
func (h *Hart) Refresh() {
	h.mmu.ReloadPMP()
	h.refreshMode()
}

// refreshMode is Refresh for when the PMP registers cannot have changed.
func (h *Hart) refreshMode() {
	c := h.cpu
	c.Mode = state.Mode(c.Misa) | h.mmu.Select()
	// Hosts have every rounding mode below RMM.
	if c.Mstatus&state.FS == state.FSDirty && softfloat.Rounding(c.Frm) < softfloat.RMM {
		c.Mode |= state.FloatReady
	}
}

// SetPC moves the PC, also from a hook in the middle of an instruction. It ends a WFI.
func (h *Hart) SetPC(pc uint64) {
	h.next = pc & h.addressMask &^ 1
	h.cpu.PC, h.waiting = h.next, false
}

// Get returns a register, zero-extended from XLEN or FLEN.
func (h *Hart) Get(r isa.Reg) uint64 { return h.core.Get(r) }

// Set writes a register, which keeps the low XLEN or FLEN bits of v.
func (h *Hart) Set(r isa.Reg, v uint64) { h.core.Set(r, v) }
