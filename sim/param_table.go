package sim

import (
	"math"
	"slices"
)

// parameter is one override, bound to the setting that it changes.
type parameter struct {
	name        string
	value       value
	description string
}

// parameters returns the table of all overrides, in listing order.
func (s *settings) parameters() []parameter {
	return slices.Concat(s.processorParameters(), s.libraryParameters(), s.systemParameters())
}

func (s *settings) processorParameters() []parameter {
	const allLetters = 1<<26 - 1
	h := &s.hart
	return []parameter{
		{"variant", variantName(&s.variant), "Processor variant, as --variant"},
		{"user_version", either(&h.User23, "2.2", "2.3"), "User specification; 2.3 changes fmin and fmax, and lets unaligned cover AMOs"},
		{"priv_version", either(&h.Priv111, "1.10", "1.11"), "Privileged specification; 1.11 adds mcountinhibit, bars S mode from running U pages, makes mstatus.TW writable without S mode, and lets unaligned cover AMOs"},
		{"verbose", boolean(&h.Verbose), "Warn with the reason for each illegal instruction"},
		{"updatePTEA", boolean(&h.UpdatePTEA), "The page walk sets a clear A bit instead of faulting"},
		{"updatePTED", boolean(&h.UpdatePTED), "The page walk sets a clear D bit on a store instead of faulting"},
		{"unaligned", boolean(&h.Unaligned), "Misaligned loads and stores succeed instead of trapping"},
		{"wfi_is_nop", boolean(&h.WFIIsNop), "wfi never halts the processor"},
		{"mtvec_is_ro", boolean(&h.MtvecIsRO), "Writes to mtvec are ignored"},
		{"tvec_align", uns32(&h.TvecAlign, 0, 65536), "Alignment in bytes forced on a trap vector base in vectored mode"},
		{"mtvec_mask", uns64(&h.MtvecMask), "Writable bits of mtvec; 0 means all"},
		{"stvec_mask", uns64(&h.StvecMask), "Writable bits of stvec; 0 means all"},
		{"utvec_mask", uns64(&h.UtvecMask), "Writable bits of utvec; 0 means all"},
		{"tval_ii_code", boolean(&h.TvalIICode), "An illegal instruction leaves its bits in xtval instead of 0"},
		{"cycle_undefined", boolean(&h.CycleUndefined), "Any access to cycle, mcycle or their high halves is illegal"},
		{"time_undefined", boolean(&h.TimeUndefined), "Any access to time or timeh is illegal"},
		{"instret_undefined", boolean(&h.InstretUndefined), "Any access to instret, minstret or their high halves is illegal"},
		{"enable_CSR_bus", boolean(&s.enableCSRBus), "Port for external CSRs; the command line attaches none, so it has no effect there"},
		{"d_requires_f", boolean(&h.DRequiresF), "Clearing misa.F clears misa.D too"},
		{"fs_always_dirty", boolean(&h.FSAlwaysDirty), "mstatus.FS reads as Dirty unless it is Off"},
		{"ASID_bits", uns32(&h.ASIDBits, 0, asidBits64), "Implemented bits of satp.ASID; at most 9 on RV32"},
		{"lr_sc_grain", uns32(&h.LRSCGrain, 1, 65536), "Bytes that lr reserves, rounded down to a power of two"},
		{"reset_address", uns64(&h.ResetAddress), "PC after reset, and at the start if no program sets one"},
		{"nmi_address", uns64(&h.NMIAddress), "PC after a non-maskable interrupt"},
		{"PMP_registers", uns32(&h.PMPRegisters, 0, 16), "Number of PMP entries; 0 removes PMP checks"},
		{"Sv_modes", uns32(&h.SvModes, 0, math.MaxUint16), "Bit n allows satp.MODE n: 1 Sv32, 8 Sv39, 9 Sv48; Bare is always allowed"},
		{"local_int_num", uns32(&h.LocalIntNum, 0, 48), "Number of local interrupts, numbered from 16; at most 16 on RV32"},
		{"endian", littleEndian(), "Byte order; the processor is always little-endian"},
		{"misa_MXL", uns32(&s.mxl, 1, 2), "XLEN, whatever the variant: 1 for 32, 2 for 64"},
		{"misa_MXL_mask", uns32(&s.mxlMask, 0, 3), "Accepted without effect: XLEN cannot change during a run"},
		{"misa_Extensions", implemented(uns32(&h.Extensions, 0, allLetters), &h.Extensions), "Extensions and modes as misa bits; I is present exactly when E is not"},
		{"misa_Extensions_mask", uns32(&h.ExtensionsMask, 0, allLetters), "misa bits that software may write; never I, E or an absent letter"},
		{"mvendorid", uns64(&h.Mvendorid), "Value of mvendorid"},
		{"marchid", uns64(&h.Marchid), "Value of marchid"},
		{"mimpid", uns64(&h.Mimpid), "Value of mimpid"},
		{"mhartid", uns64(&h.Mhartid), "Value of mhartid"},
		{"mtvec", uns64(&h.Mtvec), "Initial value of mtvec"},
		{"mstatus_FS", uns32(&h.MstatusFS, 0, 3), "Initial mstatus.FS; at 0, floating point is illegal until software enables it"},
		{"add_Extensions", implemented(letterSet(&s.add), &s.add), "Extensions and modes to add, such as MC"},
		{"add_Extensions_mask", letterSet(&s.addWritable), "misa letters to make writable"},
		{"sub_Extensions", letterSet(&s.sub), "Extensions and modes to remove"},
		{"sub_Extensions_mask", letterSet(&s.subWritable), "misa letters to make read-only"},
		{"unalignedAMO", optionally(&s.unalignedAMO, boolean), "If given, decides whether misaligned AMOs succeed"},
		{"xret_preserves_lr", boolean(&h.XRetPreservesLR), "mret, sret and uret keep the reservation"},
		{"PMP_grain", uns32(&h.PMPGrain, 0, 29), "G: the smallest PMP region has 2^(G+2) bytes"},
	}
}

func (s *settings) libraryParameters() []parameter {
	d := &s.sigdump
	return []parameter{
		{semihostPrefix + "userargv", pointer("--argv"), "A host pointer, which cannot be set; use --argv"},
		{semihostPrefix + "userenvp", pointer("--envp"), "A host pointer, which cannot be set; use --envp"},
		{semihostPrefix + "initsp", optionally(&s.semihost.initSP, uns64), "If given, the initial stack pointer"},
		{semihostPrefix + "reportExitErrors", boolean(&s.semihost.reportExitErrors), "The guest's exit code becomes the process status"},
		{"sigdump/ResultReg", optionally(&d.resultReg, wideUns32), "If given, the register that holds 1 when a test passes: 3, 10 or 28"},
		{"sigdump/SignatureFile", text(&d.file), "File that receives the signature; without one nothing is dumped"},
		{"sigdump/SignatureAtEnd", boolean(&d.atEnd), "Dump when the run ends, if write_tohost was not reached"},
		{"sigdump/StartAddress", optionally(&d.startAddress, wideUns32), "If given, the signature's first address, in place of StartSymbol"},
		{"sigdump/StartSymbol", text(&d.startSymbol), "Symbol at the signature's first byte"},
		{"sigdump/EndAddress", optionally(&d.endAddress, wideUns32), "If given, the address after the signature, in place of EndSymbol"},
		{"sigdump/EndSymbol", text(&d.endSymbol), "Symbol just after the signature's last byte"},
		{"sigdump/ByteCount", optionally(&d.byteCount, wideUns32), "If given, the signature's size, in place of EndAddress and EndSymbol"},
		{"sigdump/SignatureGranularity", oneOf(&d.granularity, 4, 16), "Bytes on each line of the signature"},
	}
}

func (s *settings) systemParameters() []parameter {
	return []parameter{
		{"simulateexceptions", optionally(&s.simulateExceptions, boolean), "Memory faults and unwritten code trap to the guest instead of ending the run"},
		{"defaultsemihost", boolean(&s.defaultSemihost), "Serve the guest's host calls and set up its stack"},
		{"mips", double(&s.hart.MIPS, 0.001, 1e6), "Instructions per simulated microsecond"},
		{"startaddress", optionally(&s.startAddress, uns64), "If given, the first PC, as --startaddress"},
		{"addressbits", uns32(&s.hart.AddressBits, 16, 64), "Physical address width, as --addressbits; at most 34 on RV32 and 56 on RV64"},
	}
}

// unimplementedExtension returns the extension that a parameter of riscvOVPsim
// belongs to, if rvsim does not have that extension.
func unimplementedExtension(name string) (string, bool) {
	switch name {
	case "bitmanip_version":
		return "B", true
	case "crypto_version":
		return "K", true
	case "vector_version", "VLEN", "ELEN", "SLEN":
		return "V", true
	}
	return "", false
}
