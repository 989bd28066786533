package sim

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"

	"github.com/rvsim-project/rvsim/internal/attach/signature"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/trace"
)

// optional is a setting whose absence has a meaning of its own.
type optional[T any] struct {
	value T
	given bool
}

// pointer returns nil unless the value was given.
func (o *optional[T]) pointer() *T {
	if !o.given {
		return nil
	}
	return &o.value
}

// settings is a Config's variant with its overrides applied and checked.
type settings struct {
	variant variant
	// variantGiven is true if the user has named the variant.
	variantGiven bool
	hart         param.Hart

	simulateExceptions optional[bool]
	defaultSemihost    bool
	startAddress       optional[uint64]
	enableCSRBus       bool
	semihost           semihostSettings
	sigdump            sigdumpSettings

	// warnings are for the machine to log when it is built.
	warnings []trace.Message

	// The remaining fields are overrides from which resolve works out fields of hart.
	mxl, mxlMask             int
	add, sub                 param.Extensions
	addWritable, subWritable param.Extensions
	unalignedAMO             optional[bool]
}

type semihostSettings struct {
	initSP           optional[uint64]
	reportExitErrors bool
}

type sigdumpSettings struct {
	// resultReg is the number of an x register: 3, 10 or 28.
	resultReg                           optional[uint64]
	file                                string
	atEnd                               bool
	startSymbol, endSymbol              string
	startAddress, endAddress, byteCount optional[uint64]
	// granularity is the number of bytes on a line: 4 or 16.
	granularity int
}

// These limits follow from XLEN.
const (
	addressBits32, addressBits64 = 34, 56
	asidBits32, asidBits64       = 9, 16
	localInterrupts32            = 16

	// Bit n of a set of translation modes allows satp.MODE n.
	svBare, sv32, sv39, sv48 = 1 << 0, 1 << 1, 1 << 8, 1 << 9
	svModes32, svModes64     = svBare | sv32, svBare | sv39 | sv48
)

// resolve checks the configuration and works out everything that follows from it.
func (c Config) resolve() (*settings, error) {
	if c.Engine > Native {
		return nil, fmt.Errorf("unknown engine %d; choose Auto, Closure or Native", c.Engine)
	}
	s, given, err := c.overridden()
	if err != nil {
		return nil, err
	}
	s.variantGiven = c.Variant != "" || given["variant"]
	if !s.variantGiven && c.ISA == "" && c.VariantFor == nil && !c.hasRunDefaults() {
		s.note(trace.Info, "RISCV_ANS1", "No variant was chosen, so this is %s; choose one with --variant", s.variant.name)
	}
	if err := s.derive(); err != nil {
		return nil, err
	}
	return s, nil
}

// overridden returns the defaults with the overrides applied, before derive has adjusted them.
// It also returns the names of the parameters that were overridden.
func (c Config) overridden() (*settings, map[string]bool, error) {
	v, err := c.variant()
	if err != nil {
		return nil, nil, err
	}
	// Overrides may change the variant and XLEN, on which other defaults
	// depend, so a first pass finds those two.
	first := c.defaults(v, v.xlen)
	given, err := first.override(c.Overrides)
	if err != nil {
		return nil, nil, err
	}
	if c.ISA != "" && given["variant"] {
		return nil, nil, bothISAAndVariant(c.ISA, first.variant.name)
	}
	xlen := first.variant.xlen
	if given["misa_MXL"] {
		xlen = 32 * first.mxl
	}
	if first.variant == v && xlen == v.xlen {
		return first, given, nil
	}
	s := c.defaults(first.variant, xlen)
	_, err = s.override(c.Overrides)
	return s, given, err
}

// defaults returns the settings before any override.
func (c Config) defaults(v variant, xlen int) *settings {
	s := &settings{
		variant: v,
		mxl:     v.xlen / 32,
		hart: param.Hart{
			XLEN:           xlen,
			Extensions:     v.letters | v.added,
			Named:          v.named,
			ExtensionsMask: v.writable(),
			Verbose:        true,
			TvalIICode:     true,
			LRSCGrain:      1,
			AddressBits:    addressBits64,
			ASIDBits:       asidBits64,
			SvModes:        svModes64,
			PMPRegisters:   v.pmpRegisters,
			MIPS:           100,
		},
		defaultSemihost: true,
		semihost:        semihostSettings{reportExitErrors: !c.DropExitCode},
		sigdump: sigdumpSettings{
			resultReg:   optional[uint64]{value: 28},
			startSymbol: "begin_signature",
			endSymbol:   "end_signature",
			granularity: 16,
		},
	}
	if xlen == 32 {
		s.hart.AddressBits, s.hart.ASIDBits, s.hart.SvModes = addressBits32, asidBits32, svModes32
	}
	if c.hasRunDefaults() {
		s.hart.User23, s.hart.Priv111, s.hart.Unaligned, s.hart.MstatusFS = true, true, true, 1
		s.unalignedAMO.given = true
	}
	// Only with RunDefaults does an unset simulateexceptions differ from F.
	s.simulateExceptions.given = !c.RunDefaults
	if c.Board != nil {
		s.setBoardDefaults()
	}
	return s
}

// derive applies the rules that tie one parameter to another.
func (s *settings) derive() error {
	s.deriveExtensions()
	s.deriveAtomics()
	if reg := &s.sigdump.resultReg.value; *reg != 3 && *reg != 10 && *reg != 28 {
		s.note(trace.Warning, signature.MessageID, "ResultReg must be 3 (gp), 10 (a0) or 28 (t3), not %d; using 28", *reg)
		*reg = 28
	}
	if s.hart.XLEN == 32 {
		return s.fitRV32()
	}
	s.hart.AddressBits = min(s.hart.AddressBits, addressBits64)
	s.hart.SvModes = s.hart.SvModes&svModes64 | svBare
	return nil
}

func (s *settings) deriveExtensions() {
	h := &s.hart
	h.Extensions = (h.Extensions | s.add) &^ s.sub
	if h.Extensions.Has(param.E) {
		h.Extensions &^= param.I
	} else {
		h.Extensions |= param.I
	}
	h.ExtensionsMask = (h.ExtensionsMask | s.addWritable) &^ s.subWritable
	h.ExtensionsMask &= h.Extensions &^ (param.I | param.E)
}

func (s *settings) deriveAtomics() {
	h := &s.hart
	if s.unalignedAMO.given {
		h.UnalignedAMO = s.unalignedAMO.value
	} else {
		h.UnalignedAMO = h.Unaligned && (h.User23 || h.Priv111)
	}
	if grain := uint64(1) << (bits.Len64(h.LRSCGrain) - 1); grain != h.LRSCGrain {
		s.note(trace.Warning, "RISCV_GNP2", "lr_sc_grain %d is not a power of two; using %d", h.LRSCGrain, grain)
		h.LRSCGrain = grain
	}
}

// fitRV32 narrows the parameters whose ranges are those of RV64.
func (s *settings) fitRV32() error {
	h := &s.hart
	h.AddressBits = min(h.AddressBits, addressBits32)
	h.SvModes = h.SvModes&svModes32 | svBare
	s.clamp(&h.ASIDBits, asidBits32, "RISCV_IASB", "ASID_bits")
	s.clamp(&h.LocalIntNum, localInterrupts32, "RISCV_ILIN", "local_int_num")
	return cmp.Or(
		fitAddress32("reset_address", &h.ResetAddress),
		fitAddress32("nmi_address", &h.NMIAddress),
		fitAddress32("startaddress", &s.startAddress.value),
		fitAddress32("initsp", &s.semihost.initSP.value),
	)
}

func (s *settings) clamp(value *int, limit int, id, name string) {
	if *value > limit {
		s.note(trace.Warning, id, "%s %d is more than RV32 allows; using %d", name, *value, limit)
		*value = limit
	}
}

// fitAddress32 accepts a 32-bit address that is either zero- or sign-extended.
func fitAddress32(name string, address *uint64) error {
	if *address > math.MaxUint32 && *address != uint64(int32(*address)) {
		return fmt.Errorf("%s %#x is beyond RV32's addresses; expected 0 to 0xffffffff, or an RV64 variant", name, *address)
	}
	*address &= math.MaxUint32
	return nil
}

// note keeps a message for the machine to log when it is built.
func (s *settings) note(level trace.Level, id, format string, args ...any) {
	s.warnings = append(s.warnings, trace.Message{Level: level, ID: id, Text: fmt.Sprintf(format, args...)})
}
