package hart

import (
	"strconv"

	"github.com/rvsim-project/rvsim/internal/state"
)

// Cause is an exception's code in xcause, or an interrupt's number.
type Cause uint8

// The exceptions have the codes of the privileged specification.
const (
	InstructionMisaligned  = Cause(state.InstructionMisaligned)
	InstructionAccessFault = Cause(state.InstructionAccessFault)
	IllegalInstruction     = Cause(state.IllegalInstruction)
	Breakpoint             = Cause(state.Breakpoint)
	LoadMisaligned         = Cause(state.LoadMisaligned)
	LoadAccessFault        = Cause(state.LoadAccessFault)
	StoreMisaligned        = Cause(state.StoreMisaligned)
	StoreAccessFault       = Cause(state.StoreAccessFault)
	EcallFromU             = Cause(state.EcallFromU)
	EcallFromS             = Cause(state.EcallFromS)
	EcallFromM             = Cause(state.EcallFromM)
	InstructionPageFault   = Cause(state.InstructionPageFault)
	LoadPageFault          = Cause(state.LoadPageFault)
	StorePageFault         = Cause(state.StorePageFault)
)

// Trap is an exception or an interrupt.
type Trap struct {
	Cause     Cause
	Interrupt bool
	// Value is what the trap writes to xtval.
	Value uint64
}

var (
	exceptionNames = [16]string{
		InstructionMisaligned: "instruction address misaligned", InstructionAccessFault: "instruction access fault",
		IllegalInstruction: "illegal instruction", Breakpoint: "breakpoint",
		LoadMisaligned: "load address misaligned", LoadAccessFault: "load access fault",
		StoreMisaligned: "store/AMO address misaligned", StoreAccessFault: "store/AMO access fault",
		EcallFromU: "environment call from U-mode", EcallFromS: "environment call from S-mode",
		EcallFromM: "environment call from M-mode", InstructionPageFault: "instruction page fault",
		LoadPageFault: "load page fault", StorePageFault: "store/AMO page fault",
	}
	interruptNames = [16]string{
		0: "user software interrupt", 1: "supervisor software interrupt", 3: "machine software interrupt",
		4: "user timer interrupt", 5: "supervisor timer interrupt", 7: "machine timer interrupt",
		8: "user external interrupt", 9: "supervisor external interrupt", 11: "machine external interrupt",
	}
)

// String returns the specification's name for the trap's cause.
func (t Trap) String() string {
	names, other := &exceptionNames, "exception "
	if t.Interrupt {
		names, other = &interruptNames, "local interrupt "
	}
	if int(t.Cause) < len(names) && names[t.Cause] != "" {
		return names[t.Cause]
	}
	return other + strconv.Itoa(int(t.Cause))
}

// IsEcall reports whether the trap is an environment call.
func (t Trap) IsEcall() bool { return !t.Interrupt && t.Cause >= EcallFromU && t.Cause <= EcallFromM }

// IsFault reports whether the trap is a misaligned, access or page fault. Its
// Value is then the address.
func (t Trap) IsFault() bool {
	return !t.Interrupt && !t.IsEcall() && t.Cause != Breakpoint && t.Cause != IllegalInstruction
}
