package state

import "unsafe"

// The size of a page, of guest memory and of the TLBs.
const (
	PageShift = 12
	PageSize  = 1 << PageShift

	DataEntries  = 4096
	FetchEntries = 512
)

// Page holds the bytes of one page, or a mark for each of those bytes.
type Page = [PageSize]byte

// DataEntry maps a virtual page to host memory. An address hits when it lies
// less than a page above the tag, which is sign-extended on RV32.
type DataEntry struct {
	// Load and Store are the tags. Store hits only if a store may simply write
	// anywhere in the page.
	Load, Store uint64
	Host        *Page
	// Marks has a zero for each byte that a store may simply write. It is valid
	// when Load hits.
	Marks *Page
}

// DataTLB is direct-mapped by virtual page number.
type DataTLB [DataEntries]DataEntry

// DataFrames holds the physical page of each entry of a DataTLB that can hit.
type DataFrames [DataEntries]uint64

// DataSlot returns the index of the only entry that can map va.
func DataSlot(va uint64) uint64 { return va >> PageShift % DataEntries }

// Miss returns a tag that no address of the slot hits. It is zero for all slots
// but one, so that a new TLB needs next to no set-up.
func Miss(slot uint64) uint64 {
	if slot == 0 {
		return PageSize
	}
	return 0
}

// At returns the host address of an offset within the page.
func (e *DataEntry) At(offset uint64) unsafe.Pointer {
	return unsafe.Add(unsafe.Pointer(e.Host), offset)
}

// MarksAt returns the host address of the marks for an offset within the page.
func (e *DataEntry) MarksAt(offset uint64) unsafe.Pointer {
	return unsafe.Add(unsafe.Pointer(e.Marks), offset)
}

// FetchRange is the part of one physical page that may be executed as a whole.
// That is all of the page, unless a PMP region ends in it. The value packs the
// page's number and the indices of the range's first and last words.
type FetchRange uint64

const wordBits = PageShift - 2

// NewFetchRange returns the range of physical addresses [lo, hi), both multiples of 4.
func NewFetchRange(lo, hi uint64) FetchRange {
	return FetchRange(lo>>2<<wordBits | (hi-1)%PageSize>>2)
}

// Frame returns the physical address of the range's page.
func (r FetchRange) Frame() uint64 { return uint64(r) >> (2 * wordBits) << PageShift }

// Holds reports whether the range covers addr's offset within its page.
func (r FetchRange) Holds(addr uint64) bool {
	const words = 1 << wordBits
	word := FetchRange(addr % PageSize >> 2)
	return r>>wordBits%words <= word && word <= r%words
}

// Mapping says where a virtual page's instructions come from.
type Mapping struct {
	// Page is the address of the page's last byte, so that a zero entry never hits.
	Page  uint64
	Range FetchRange
}

// PageOf returns the Mapping.Page of va.
func PageOf(va uint64) uint64 { return va | (PageSize - 1) }

// FetchTLB is direct-mapped by virtual page number.
type FetchTLB [FetchEntries]Mapping

// FetchSlot returns the index of the only entry that can map va.
func FetchSlot(va uint64) uint64 { return va >> PageShift % FetchEntries }
