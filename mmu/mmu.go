// Package mmu translates virtual addresses to physical ones and checks their permissions.
// It holds the page walk, PMP, and the TLBs that translated code reads.
//
// It cannot be used without rvsim's internal types. Other modules read and write virtual
// memory through package sim.
package mmu

import (
	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/mem"
)

// Access is a kind of memory access. Kinds can be combined as a set.
type Access uint8

// The kinds have the values of PMP's permission bits.
const (
	Load  Access = state.PMPRead
	Store Access = state.PMPWrite
	Fetch Access = state.PMPExecute
)

// Fault says why a translation failed.
type Fault uint8

// The outcomes of a translation.
const (
	NoFault Fault = iota
	AccessFault
	PageFault
)

// MMU serves one hart.
type MMU struct {
	cpu    *state.CPU
	params *param.Hart
	memory *mem.Memory
	pmp    pmp

	// spaces holds the TLBs of the recently used contexts.
	spaces []*space
	// fetch and data are the spaces in use. They differ only under mstatus.MPRV.
	fetch, data *space
	// clock counts the selections of a space, to find the least recently used.
	clock uint64

	// watched is the function given to Divert.
	watched func(page uint64) Access
	// denied is the reason for the last fault.
	denied denial
}

// New returns the MMU of cpu. It is ready after Select.
func New(cpu *state.CPU, params *param.Hart, memory *mem.Memory) *MMU {
	m := &MMU{cpu: cpu, params: params, memory: memory}
	m.pmp.decode(&cpu.PMP, params)
	memory.OnRemap(m.invalidateFrame)
	return m
}

// Rebind makes the MMU use cpu, a copy of the hart's state, and empties the TLBs.
func (m *MMU) Rebind(cpu *state.CPU) {
	m.cpu = cpu
	m.Flush()
}

// Select switches to the TLBs for the hart's current mode, mstatus and satp. It returns
// which kinds of access are flat there, meaning that they need neither translation nor a
// permission check.
func (m *MMU) Select() (flat state.Mode) {
	mode := csr.Privilege(m.cpu.Privilege)
	m.fetch = m.spaceFor(m.contextOf(mode), m.fetch)
	if mode == csr.Machine && m.cpu.Mstatus&state.MPRV != 0 {
		m.data = m.spaceFor(m.contextOf(csr.Privilege(state.Field(m.cpu.Mstatus, state.MPP))), m.data)
	} else {
		m.data = m.fetch
	}
	m.cpu.Fetch, m.cpu.Data, m.cpu.Frames = &m.fetch.fetch, &m.data.data, &m.data.frames
	if !m.fetch.isPaged() && m.pmp.everywhere[m.fetch.mode]&Fetch != 0 {
		flat |= state.FlatFetch
	}
	if !m.data.isPaged() && m.pmp.everywhere[m.data.mode]&(Load|Store) == Load|Store && m.watched == nil && m.memory.IsFlat() {
		flat |= state.FlatData
	}
	return flat
}

// ReloadPMP takes note of any change to the PMP registers.
func (m *MMU) ReloadPMP() {
	if m.pmp.registers != m.cpu.PMP {
		m.pmp.decode(&m.cpu.PMP, m.params)
		m.Flush()
	}
}

// Divert keeps some accesses away from translated code, so that each of them reaches the
// hart. For a virtual page, watched returns the kinds of access to divert. A nil watched
// diverts nothing. Cached translations stay, so that a debugger changes nothing for the
// guest.
func (m *MMU) Divert(watched func(page uint64) Access) {
	m.watched = watched
	m.cpu.Epoch++
	for _, s := range m.spaces {
		s.invalidateAllData()
	}
}

// Translate returns the physical address for a load or store of size bytes within one
// page. On success it also fills the TLB.
func (m *MMU) Translate(va, size uint64, access Access) (pa uint64, fault Fault) {
	s := m.data
	old, cached := s.dataTranslations.find(va)
	leaf, walks := old, !cached || old.permits&access != access
	var d denial
	if walks {
		leaf, d = m.walk(&s.context, va, access, true)
	}
	pa = leaf.frame + va%state.PageSize
	if !d.denies() {
		d = m.checkPhysical(s.mode, pa, size, access)
	}
	if d.denies() {
		return 0, m.deny(d)
	}
	if cached && old.frame != leaf.frame {
		// The page-table entry has changed without a fence, and translated code may hold a
		// copy of the old translation.
		m.cpu.Epoch++
	}
	if walks && s.isPaged() {
		m.countWalk(s, &s.dataTranslations, va, s.flushData)
	}
	m.fillData(s, va, leaf)
	return pa, NoFault
}

// Locate finds the instruction bytes at va. With ahead set, the caller is only looking
// ahead of execution, so Locate changes neither the page tables nor the TLB.
func (m *MMU) Locate(va uint64, ahead bool) (state.Mapping, Fault) {
	s := m.fetch
	if e := s.fetch[state.FetchSlot(va)]; e.Page == state.PageOf(va) && e.Range.Holds(va) {
		return e, NoFault
	}
	leaf, cached := s.fetchTranslations.find(va)
	var d denial
	if !cached {
		leaf, d = m.walk(&s.context, va, Fetch, !ahead)
	}
	pa := leaf.frame + va%state.PageSize
	if !d.denies() {
		d = m.checkFetch(s.mode, pa)
	}
	switch {
	case d.denies() && ahead:
		return state.Mapping{}, d.fault()
	case d.denies():
		return state.Mapping{}, m.deny(d)
	}
	mapping := state.Mapping{Page: state.PageOf(va), Range: state.NewFetchRange(m.pmp.uniformAround(pa))}
	if ahead {
		return mapping, NoFault
	}
	if !cached && s.isPaged() {
		m.countWalk(s, &s.fetchTranslations, va, s.flushFetch)
	}
	s.fillFetch(va, leaf, mapping)
	return mapping, NoFault
}

// Probe translates va as a debugger does: by the page tables alone, without
// regard to permissions and without side effects.
func (m *MMU) Probe(va uint64) (pa uint64, ok bool) {
	leaf, d := m.walk(&m.fetch.context, va, 0, false)
	return leaf.frame + va%state.PageSize, !d.denies()
}
