package state

// This file names the fields of the CSRs, as the privileged specification does.

import "math/bits"

// Field returns the field of a register that mask selects, shifted down to bit 0.
func Field(register, mask uint64) uint64 { return register & mask >> bits.TrailingZeros64(mask) }

// SetField stores the low bits of v in the field that mask selects.
func SetField(register *uint64, mask, v uint64) {
	*register = *register&^mask | v<<bits.TrailingZeros64(mask)&mask
}

// Privilege is a privilege mode, numbered as in mstatus.MPP.
type Privilege uint8

// The privilege modes.
const (
	User       Privilege = 0
	Supervisor Privilege = 1
	Machine    Privilege = 3
)

// The fields of mstatus, and two values of FS.
const (
	UIE  = 1 << 0
	SIE  = 1 << 1
	MIE  = 1 << 3
	UPIE = 1 << 4
	SPIE = 1 << 5
	MPIE = 1 << 7
	SPP  = 1 << 8
	MPP  = 3 << 11
	FS   = 3 << FSShift
	XS   = 3 << 15
	MPRV = 1 << 17
	SUM  = 1 << 18
	MXR  = 1 << 19
	TVM  = 1 << 20
	TW   = 1 << 21
	TSR  = 1 << 22
	UXL  = 3 << 32
	SXL  = 3 << 34

	FSShift = 13

	FSOff   = 0 << FSShift
	FSDirty = 3 << FSShift
)

// StatusFields holds the masks of one mode's xIE, xPIE and xPP fields in mstatus.
type StatusFields struct{ IE, PIE, PP uint64 }

// StatusOf is indexed by mode. User mode has no xPP, as it takes only its own traps.
var StatusOf = [4]StatusFields{
	User:       {IE: UIE, PIE: UPIE},
	Supervisor: {IE: SIE, PIE: SPIE, PP: SPP},
	Machine:    {IE: MIE, PIE: MPIE, PP: MPP},
}

// The MODE field of xtvec, and its two bits.
const (
	TvecVectored = 1 << 0
	TvecReserved = 1 << 1
	TvecMode     = TvecVectored | TvecReserved
)

// The fields of mip and mie: each mode's software, timer and external interrupt.
const (
	USIP = 1 << 0
	SSIP = 1 << 1
	MSIP = 1 << 3
	UTIP = 1 << 4
	STIP = 1 << 5
	MTIP = 1 << 7
	UEIP = 1 << 8
	SEIP = 1 << 9
	MEIP = 1 << 11

	UserInterrupts       = USIP | UTIP | UEIP
	SupervisorInterrupts = SSIP | STIP | SEIP
	MachineInterrupts    = MSIP | MTIP | MEIP

	// FirstLocalInterrupt is the number of the lowest bit that a platform may use.
	FirstLocalInterrupt = 16
)

// Cause is an exception's code in xcause, and its bit's number in xedeleg.
type Cause uint8

// The exceptions.
const (
	InstructionMisaligned  Cause = 0
	InstructionAccessFault Cause = 1
	IllegalInstruction     Cause = 2
	Breakpoint             Cause = 3
	LoadMisaligned         Cause = 4
	LoadAccessFault        Cause = 5
	StoreMisaligned        Cause = 6
	StoreAccessFault       Cause = 7
	EcallFromU             Cause = 8
	EcallFromS             Cause = 9
	EcallFromM             Cause = 11
	InstructionPageFault   Cause = 12
	LoadPageFault          Cause = 13
	StorePageFault         Cause = 15
)

// The fields of a pmpcfg byte, and the values of its A field.
const (
	PMPRead    = 1 << 0
	PMPWrite   = 1 << 1
	PMPExecute = 1 << 2
	PMPMatch   = 3 << 3
	PMPLock    = 1 << 7

	PMPOff   = 0 << 3
	PMPTOR   = 1 << 3
	PMPNA4   = 2 << 3
	PMPNAPOT = 3 << 3
)

// The fields of satp, for each XLEN.
const (
	satp32PPN, satp32ASID, satp32Mode = 1<<22 - 1, 0x1ff << 22, 1 << 31
	satp64PPN, satp64ASID, satp64Mode = 1<<44 - 1, 0xffff << 44, 0xf << 60
)

// SplitSatp returns the fields of a satp value.
func SplitSatp(satp uint64, xlen int) (mode, asid, ppn uint64) {
	if xlen == 32 {
		return Field(satp, satp32Mode), Field(satp, satp32ASID), Field(satp, satp32PPN)
	}
	return Field(satp, satp64Mode), Field(satp, satp64ASID), Field(satp, satp64PPN)
}

// JoinSatp is the inverse of SplitSatp.
func JoinSatp(mode, asid, ppn uint64, xlen int) (satp uint64) {
	if xlen == 32 {
		SetField(&satp, satp32Mode, mode)
		SetField(&satp, satp32ASID, asid)
		SetField(&satp, satp32PPN, ppn)
		return satp
	}
	SetField(&satp, satp64Mode, mode)
	SetField(&satp, satp64ASID, asid)
	SetField(&satp, satp64PPN, ppn)
	return satp
}
