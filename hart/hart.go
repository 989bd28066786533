// Package hart is the processor off the fast path: privilege, traps,
// interrupts, and the general form of every instruction that can need them.
//
// Other modules may rely on [Trap], [Cause], [Access] and [CSRAccess], which
// package sim hands out. The rest connects rvsim's own packages, cannot be used
// without its internal types, and may change.
package hart

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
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
	cpu      *state.CPU
	params   *param.Hart
	csrs     *csr.File
	mmu      *mmu.MMU
	memory   *mem.Memory
	listener Listener
	observed bool
	custom   []customInstruction

	addressMask uint64
	next        uint64 // the PC after the instruction being executed
	trap        Trap   // what that instruction raised
	waiting     bool   // in WFI

	returns    [4]uint64 // how many xRETs each mode has run
	returnedTo uint64
}

// New returns a hart in its reset state.
func New(cpu *state.CPU, params *param.Hart, memory *mem.Memory, listener Listener) *Hart {
	h := &Hart{
		cpu: cpu, params: params, memory: memory, listener: listener,
		csrs: csr.New(cpu, params), mmu: mmu.New(cpu, params, memory),
		addressMask: ^uint64(0) >> (64 - params.XLEN),
	}
	h.Reset()
	return h
}

// Rebind moves the hart to a copy of its state.
func (h *Hart) Rebind(cpu *state.CPU) {
	h.cpu = cpu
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
	h.cpu.Reservation, h.waiting = state.NoReservation, false
	h.SetPC(h.params.ResetAddress)
	h.Refresh()
}

// Refresh derives what translated code assumes from the CSRs and the mode.
func (h *Hart) Refresh() {
	h.mmu.ReloadPMP()
	h.reselect()
}

// reselect is Refresh when PMP cannot have changed.
func (h *Hart) reselect() {
	c := h.cpu
	c.Mode = state.Mode(c.Misa) | h.mmu.Select()
	if c.Mstatus&state.FS == state.FS && c.Frm < roundTiesAway {
		c.Mode |= state.FloatReady
	}
}

// SetPC moves the PC, also from a hook in the middle of an instruction. It ends a WFI.
func (h *Hart) SetPC(pc uint64) {
	h.next = pc & h.addressMask &^ 1
	h.cpu.PC, h.waiting = h.next, false
}

// Get returns a register, zero-extended from XLEN or FLEN.
func (h *Hart) Get(r isa.Reg) uint64 {
	if h.isNarrow(r) {
		return uint64(uint32(h.cpu.R[r]))
	}
	return h.cpu.R[r]
}

// Set writes a register, which keeps the low XLEN or FLEN bits of v.
func (h *Hart) Set(r isa.Reg, v uint64) {
	switch {
	case r == isa.Zero:
	case !h.isNarrow(r):
		h.cpu.R[r] = v
	case r.IsFloat():
		h.cpu.R[r] = v | state.Box
	default:
		h.cpu.R[r] = uint64(int32(v))
	}
}

func (h *Hart) isNarrow(r isa.Reg) bool {
	if r.IsFloat() {
		return !h.params.Extensions.Has(param.D)
	}
	return h.params.XLEN == 32
}

func (h *Hart) mode() csr.Privilege { return csr.Privilege(h.cpu.Privilege) }
