package isa

// Remark explains why an instruction is illegal, or why it had less effect than
// it asked for.
type Remark uint8

// The remarks. CSRWiredToZero and those after it are about a legal instruction.
const (
	NoRemark Remark = iota
	Undecoded
	ExtensionOff
	FloatOff
	RegisterAbsent
	WrongMode
	TrappedByStatus
	CSRAbsent
	CSRReadOnly
	CounterDenied
	CounterUndefined
	BadRounding
	CSRWiredToZero
	SatpModeIgnored
)

var remarks = [...]struct{ id, text string }{
	Undecoded:        {"UDEC", "no instruction has this encoding"},
	ExtensionOff:     {"ADF", "its extension is absent or switched off in misa"},
	FloatOff:         {"ADF", "the floating-point unit is off (mstatus.FS is 0)"},
	RegisterAbsent:   {"EFE", "the E base has no registers above x15"},
	WrongMode:        {"UDM", "not allowed in this privilege mode"},
	TrappedByStatus:  {"TI", "trapped by mstatus.TVM, TW or TSR"},
	CSRAbsent:        {"CSR_UNIMP", "this processor has no such CSR"},
	CSRReadOnly:      {"CSR_NWA", "the CSR is read-only"},
	CounterDenied:    {"IHPMA", "mcounteren or scounteren denies this counter"},
	CounterUndefined: {"IHPMU", "this counter is configured as undefined"},
	BadRounding:      {"IRM", "the rounding mode is reserved"},
	CSRWiredToZero:   {"UICSR", "the CSR reads as zero and ignores writes"},
	SatpModeIgnored:  {"ISPV", "the write is ignored because satp.MODE is unsupported"},
}

// IsIllegal reports whether the remark comes with an illegal-instruction trap.
func (r Remark) IsIllegal() bool { return r != NoRemark && r < CSRWiredToZero }

// ID returns the identifier of the remark's warning.
func (r Remark) ID() string { return "RISCV_" + remarks[r].id }

// String returns the remark as a clause.
func (r Remark) String() string { return remarks[r].text }
