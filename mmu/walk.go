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
	root   uint64
	asid   uint16
	levels uint8 // of the page table; 0 for none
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
	frame   uint64
	flags   uint8  // of its page-table entry
	shift   uint8  // the size of the page or superpage that it belongs to
	permits Access // what needs no further walk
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
		if spare := 64 - state.PageShift - vpnBits*int(c.levels); uint64(int64(va)<<spare>>spare) != va {
			return leaf{}, denial{why: isa.PageNotMapped}
		}
	}
	table := c.root // 1
	for level := int(c.levels) - 1; level >= 0; level-- {
		shift := state.PageShift + level*vpnBits
		at := table + va>>shift&(1<<vpnBits-1)*pteSize // 2
		if d := m.checkPhysical(csr.Supervisor, at, pteSize, Load); d.denies() && access != 0 {
			return leaf{}, d
		}
		pte, ok := m.memory.LoadRAM(at, int(pteSize))
		if !ok {
			return leaf{}, denial{isa.NoMemory, at}
		}
		if pte&pteV == 0 || pte&(pteR|pteW) == pteW { // 3
			break
		}
		table = pte >> ptePPNShift & ptePPNMask << state.PageShift
		if pte&(pteR|pteX) == 0 { // 4
			continue
		}
		permits := m.permissions(c, pte)
		if permits&access != access { // 5
			return leaf{}, denial{c.whyForbidden(pte, access), at}
		}
		if table&(1<<shift-1) != 0 { // 6
			break
		}
		pte, d := m.touch(at, pteSize, pte, access, commit) // 7
		if pte&pteD == 0 {
			permits &^= Store
		}
		frame := table + va&(1<<shift-1)&^(state.PageSize-1) // 8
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

func (m *MMU) permissions(c *context, pte uint64) Access {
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

// touch sets the A and D bits that an access needs, or faults for want of them.
func (m *MMU) touch(at, size, pte uint64, access Access, commit bool) (uint64, denial) {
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
	// The entry is valid, so its page has been written and no limit can object.
	err := m.memory.Write(at, []byte{byte(pte | missing)})
	if err != nil {
		return pte, denial{isa.NoMemory, at}
	}
	return pte | missing, denial{}
}
