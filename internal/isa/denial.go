package isa

// Denial explains an access fault or a page fault.
type Denial uint8

// The denials.
const (
	NotDenied Denial = iota
	NoPMPEntry
	PMPForbids
	BeyondAddressBits
	NoMemory
	PageNotMapped
	PageForbids
	PageNotAccessed
	PageNotDirty
	UserPageUnder111
)

var denials = [...]string{
	NoPMPEntry:        "no PMP entry lets S or U mode reach it",
	PMPForbids:        "a PMP entry forbids the access",
	BeyondAddressBits: "it lies beyond physical memory",
	NoMemory:          "no RAM or device answers there",
	PageNotMapped:     "the page table does not map it",
	PageForbids:       "its page-table entry forbids the access",
	PageNotAccessed:   "the A bit of its page-table entry is clear",
	PageNotDirty:      "the D bit of its page-table entry is clear",
	UserPageUnder111:  "S mode may not run a user page",
}

// String returns a clause about the address, which is empty for NotDenied.
func (d Denial) String() string { return denials[d] }
