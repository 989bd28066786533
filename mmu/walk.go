package mmu

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
)

// The bits of a page-table entry.
const (
	pteV = 1 << iota
	pteR
	pteW
	pteX
	pteU
	pteG
	pteA
	pteD

	ptePPNShift = 10
	ptePPNMask  = 1<<44 - 1
)

// context is all that a translation depends on besides memory and PMP.
type context struct {
	root uint64
	asid uint16
	// levels is the depth of the page table, or 0 without paging.
	levels uint8
	mode   csr.Privilege
	sum    bool
	mxr    bool
}

func (m *MMU) contextOf(mode csr.Privilege) context {
	scheme, asid, ppn := state.SplitSatp(m.cpu.Satp, m.params.XLEN)
	if mode == csr.Machine || scheme == 0 || !m.cpu.Misa.Has(param.S) {
		return context{mode: mode}
	}
	const sv32, sv39, sv48 = 1, 8, 9
	return context{
		root: ppn << state.PageShift, asid: uint16(asid), mode: mode,
		levels: [16]uint8{sv32: 2, sv39: 3, sv48: 4}[scheme],
		sum:    mode == csr.Supervisor && m.cpu.Mstatus&state.SUM != 0,
		mxr:    m.cpu.Mstatus&state.MXR != 0,
	}
}

// leaf is the translation of one 4 KiB page.
type leaf struct {
	frame uint64
	// flags is the low byte of the page-table entry.
	flags uint8
	// shift is the base-2 logarithm of the size of the page or superpage that the entry maps.
	shift uint8
	// permits holds the accesses that are allowed without another walk.
	permits Access
}

// walk follows the numbered steps of the specification's translation process.
// An access of 0 checks no permission. Without commit it sets no A or D bit.
func (m *MMU) walk(c *context, va uint64, access Access, commit bool) (leaf, denial) {
	if c.levels == 0 {
		return leaf{frame: va &^ (state.PageSize - 1), shift: state.PageShift, permits: anyAccess}, denial{}
	}
	pteSize, vpnBits := uint64(4), 10
	if m.params.XLEN == 64 {
		pteSize, vpnBits = 8, 9
		// The unused upper bits must all equal the highest bit that is translated.
		if unusedBits := 64 - state.PageShift - vpnBits*int(c.levels); uint64(int64(va)<<unusedBits>>unusedBits) != va {
			return leaf{}, denial{why: isa.PageNotMapped}
		}
	}
	// Step 1: start at the root table.
	table := c.root
	for level := int(c.levels) - 1; level >= 0; level-- {
		shift := state.PageShift + level*vpnBits
		// Step 2: read this level's entry.
		at := table + va>>shift&(1<<vpnBits-1)*pteSize
		if d := m.checkPhysical(csr.Supervisor, at, pteSize, Load); d.denies() && access != 0 {
			return leaf{}, d
		}
		pte, ok := m.memory.LoadRAM(at, int(pteSize))
		if !ok {
			return leaf{}, denial{isa.NoMemory, at}
		}
		// Step 3: fault if the entry is invalid, or is writable but not readable.
		if pte&pteV == 0 || pte&(pteR|pteW) == pteW {
			break
		}
		table = pte >> ptePPNShift & ptePPNMask << state.PageShift
		// Step 4: an entry that is neither readable nor executable points to the next level.
		if pte&(pteR|pteX) == 0 {
			continue
		}
		// Step 5: the entry is a leaf, and must permit the access.
		permits := m.permissions(c, pte)
		if permits&access != access {
			return leaf{}, denial{c.whyForbidden(pte, access), at}
		}
		// Step 6: fault if a superpage is misaligned.
		if table&(1<<shift-1) != 0 {
			break
		}
		// Step 7: set the A and D bits, or fault. A store to a clean page must walk again.
		pte, d := m.updateAD(at, pteSize, pte, access, commit)
		if pte&pteD == 0 {
			permits &^= Store
		}
		// Step 8: form the physical address. A superpage takes its lower page numbers from va.
		frame := table + va&(1<<shift-1)&^(state.PageSize-1)
		return leaf{frame: frame, flags: uint8(pte), shift: uint8(shift), permits: permits}, d
	}
	return leaf{}, denial{why: isa.PageNotMapped}
}

func (c *context) whyForbidden(pte uint64, access Access) isa.Denial {
	if access == Fetch && c.sum && pte&(pteU|pteX) == pteU|pteX {
		return isa.UserPageUnder111
	}
	return isa.PageForbids
}

// permissions returns the accesses that a leaf entry allows in a context.
func (m *MMU) permissions(c *context, pte uint64) Access {
	// R, W and X are in the same order as the bits of an Access.
	permits := Access(pte>>1) & anyAccess
	if c.mxr && permits&Fetch != 0 {
		permits |= Load
	}
	switch userPage := pte&pteU != 0; {
	case userPage == (c.mode == csr.User):
		return permits
	case !c.sum:
		return 0
	case m.params.Priv111:
		return permits &^ Fetch
	}
	return permits
}

// updateAD sets the A and D bits that an access needs, or denies the access if it may not
// set them. It returns the entry as it then is.
func (m *MMU) updateAD(at, size, pte uint64, access Access, commit bool) (uint64, denial) {
	needs := uint64(pteA)
	if access&Store != 0 {
		needs |= pteD
	}
	missing := needs &^ pte
	switch {
	case missing == 0 || access == 0:
		return pte, denial{}
	case !commit, missing&pteA != 0 && !m.params.UpdatePTEA:
		return pte, denial{isa.PageNotAccessed, at}
	case missing&pteD != 0 && !m.params.UpdatePTED:
		return pte, denial{isa.PageNotDirty, at}
	}
	if d := m.checkPhysical(csr.Supervisor, at, size, Store); d.denies() {
		return pte, d
	}
	// The entry is valid, so its page has been written, and this write cannot exceed the memory limit.
	err := m.memory.Write(at, []byte{byte(pte | missing)})
	if err != nil {
		return pte, denial{isa.NoMemory, at}
	}
	return pte | missing, denial{}
}
