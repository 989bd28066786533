package trace

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// Step records one instruction. The machine reuses it, and what it points to,
// for the next.
type Step struct {
	Number    uint64 // of the instruction, from 1
	PC        uint64
	Raw       uint32 // the encoding
	Privilege csr.Privilege

	// Unfetched means that fetching the instruction faulted, so Raw is 0.
	Unfetched bool
	// Intercepted means that a Go function ran in place of the guest's at PC.
	Intercepted bool
	// Interrupt was taken just before, so PC is the start of its handler.
	Interrupt *Interrupt

	// The rest is known once the instruction has run.

	NextPC        uint64
	NextPrivilege csr.Privilege
	Exception     *hart.Trap // taken in place of a result
	Returned      bool       // from a trap, by mret, sret or uret
	Accesses      []hart.Access
	CSRAccesses   []hart.CSRAccess
	// Changes lists the x registers, f registers and CSRs whose value differs, in
	// that order and by number. It leaves out the PC and the counters.
	Changes []Change
}

// Interrupt is an interrupt, and where the hart was when it took it.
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

// The first register of each kind.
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
	return isa.CSRName(uint16(r - CSR0))
}
