package trace

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// Step records the execution of one instruction. The machine reuses the Step, and everything
// that it points to, for the next instruction.
type Step struct {
	// Number is the instruction's position in the run, counting from 1.
	Number uint64
	PC     uint64
	// Raw is the instruction's encoding.
	Raw       uint32
	Privilege csr.Privilege

	// Unfetched means that fetching the instruction faulted, so Raw is 0.
	Unfetched bool
	// Intercepted means that a Go function ran in place of the guest's function at PC.
	Intercepted bool
	// Interrupt is the interrupt that was taken just before the instruction, or nil. If there
	// was one, PC is the start of its handler.
	Interrupt *Interrupt

	// The remaining fields are valid only once the instruction has run.

	NextPC        uint64
	NextPrivilege csr.Privilege
	// Exception is the exception that the instruction took instead of retiring, or nil.
	Exception *hart.Trap
	// Returned means that the instruction returned from a trap, by mret, sret or uret.
	Returned bool
	// Accesses lists the instruction's loads and stores.
	Accesses []hart.Access
	// CSRAccesses lists the reads and writes of a CSR instruction.
	CSRAccesses []hart.CSRAccess
	// Changes lists the x registers, f registers and CSRs whose values have changed, in that
	// order and then by number. It leaves out the PC and the counters.
	Changes []Change
}

// Interrupt is an interrupt, with the PC and the mode that the hart had before it took the
// interrupt.
type Interrupt struct {
	hart.Trap
	PC        uint64
	Privilege csr.Privilege
}

// Change is a register's value before and after an instruction.
type Change struct {
	Register Register
	Old, New uint64
}

// Register numbers the x registers, the f registers and the CSRs in one range.
type Register uint16

// These are the first registers of each kind. Add a register's number to get its Register.
const (
	X0   Register = 0
	F0   Register = 32
	CSR0 Register = 64
)

// String returns the register's ABI or CSR name.
func (r Register) String() string {
	if r < CSR0 {
		return isa.Reg(r).String()
	}
	return ext.CSRName(uint16(r - CSR0))
}
