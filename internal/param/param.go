// Package param holds the resolved parameters of a hart. Package sim derives
// them from a variant and its overrides, and has already checked their ranges.
package param

// Extensions is a set of misa letters.
type Extensions uint32

// The misa letters that rvsim implements.
const (
	A Extensions = 1
	C Extensions = 1 << ('C' - 'A')
	D Extensions = 1 << ('D' - 'A')
	E Extensions = 1 << ('E' - 'A')
	F Extensions = 1 << ('F' - 'A')
	I Extensions = 1 << ('I' - 'A')
	M Extensions = 1 << ('M' - 'A')
	N Extensions = 1 << ('N' - 'A')
	S Extensions = 1 << ('S' - 'A')
	U Extensions = 1 << ('U' - 'A')
)

// Has reports whether e holds at least one of the given letters.
func (e Extensions) Has(letters Extensions) bool { return e&letters != 0 }

// ExtensionSet is a set of extensions of any kind, as package ext numbers them.
type ExtensionSet [4]uint64

// Has reports whether extension n is in the set.
func (s *ExtensionSet) Has(n int) bool { return s[n/64]>>(n%64)&1 != 0 }

// Add puts extension n in the set.
func (s *ExtensionSet) Add(n int) { s[n/64] |= 1 << (n % 64) }

// Remove takes extension n out of the set.
func (s *ExtensionSet) Remove(n int) { s[n/64] &^= 1 << (n % 64) }

// Hart describes one processor. Most fields hold the override of a similar name,
// which docs/reference.md explains.
type Hart struct {
	XLEN int
	// Extensions is the value of misa after a reset, and ExtensionsMask holds its
	// writable letters.
	Extensions, ExtensionsMask Extensions
	// Named holds the optional extensions that have no letter in misa.
	Named ExtensionSet

	// User23 selects version 2.3 of the user specification rather than 2.2.
	User23 bool
	// Priv111 selects version 1.11 of the privileged specification rather than 1.10.
	Priv111 bool
	// Verbose asks for a warning that explains each illegal instruction.
	Verbose bool

	UpdatePTEA, UpdatePTED bool
	// Unaligned allows misaligned loads and stores, but not atomic ones.
	Unaligned       bool
	UnalignedAMO    bool
	XRetPreservesLR bool
	// LRSCGrain is the size of a reservation in bytes. It is a power of two.
	LRSCGrain uint64
	WFIIsNop  bool

	MtvecIsRO bool
	TvecAlign uint64
	// These masks hold the writable bits. Zero leaves every bit writable.
	MtvecMask, StvecMask, UtvecMask uint64
	TvalIICode                      bool

	CycleUndefined, TimeUndefined, InstretUndefined bool

	DRequiresF    bool
	FSAlwaysDirty bool

	// AddressBits is the width of a physical address.
	AddressBits int
	ASIDBits    int
	// SvModes has bit n set if satp.MODE may be n.
	SvModes      uint16
	PMPRegisters int
	PMPGrain     int
	LocalIntNum  int

	ResetAddress, NMIAddress uint64

	// These are the initial values of CSRs.
	Mvendorid, Marchid, Mimpid, Mhartid, Mtvec, MstatusFS uint64

	// MIPS is the number of instructions in a simulated microsecond.
	MIPS float64
}
