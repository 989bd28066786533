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

// Hart describes one processor.
type Hart struct {
	XLEN           int
	Extensions     Extensions
	ExtensionsMask Extensions // the writable letters of misa
	User23         bool       // user specification 2.3 rather than 2.2
	Priv111        bool       // privileged specification 1.11 rather than 1.10
	Verbose        bool       // explain illegal instructions

	UpdatePTEA, UpdatePTED bool
	Unaligned              bool // plain loads and stores
	UnalignedAMO           bool
	XRetPreservesLR        bool
	LRSCGrain              uint64 // bytes, a power of two
	WFIIsNop               bool

	MtvecIsRO                       bool
	TvecAlign                       uint64
	MtvecMask, StvecMask, UtvecMask uint64 // 0 leaves every bit writable
	TvalIICode                      bool

	CycleUndefined, TimeUndefined, InstretUndefined bool

	DRequiresF    bool
	FSAlwaysDirty bool

	AddressBits  int // physical address width
	ASIDBits     int
	SvModes      uint16 // bit n permits satp.MODE n
	PMPRegisters int
	PMPGrain     int
	LocalIntNum  int

	ResetAddress, NMIAddress uint64

	// Initial CSR values.
	Mvendorid, Marchid, Mimpid, Mhartid, Mtvec, MstatusFS uint64

	MIPS float64 // instructions per simulated microsecond
}
