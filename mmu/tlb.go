package mmu

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/state"
)

// maxSpaces bounds the contexts whose TLBs are kept.
const maxSpaces = 24

// A space holds the TLBs of one context, so that a trap or a switch of address
// space changes a pointer and flushes nothing.
type space struct {
	context
	data  state.DataTLB
	fetch state.FetchTLB

	// The translation behind each entry, and the slots that a flush must visit.
	dataSlots  [state.DataEntries]slot
	fetchSlots [state.FetchEntries]slot
	dataUsed   []uint16
	fetchUsed  []uint16

	// Every cached superpage lies in the addresses whose bits outside superMask
	// equal those of superBase. A zero mask means that there is none.
	superBase, superMask uint64

	lastUse uint64
}

type slot struct {
	page   uint64 // as state.PageOf gives it, or 0
	leaf   leaf
	listed bool
}

// barred is the marks of a page that takes no plain store, and open of one that
// takes all. Neither changes.
var (
	open   state.Page
	barred = func() (p state.Page) {
		for i := range p {
			p[i] = 0xff
		}
		return p
	}()
)

func (m *MMU) spaceFor(c context, current *space) *space {
	m.clock++
	s := current
	if s == nil || s.context != c {
		s = m.findSpace(c)
	}
	s.lastUse = m.clock
	return s
}

func (m *MMU) findSpace(c context) *space {
	for _, s := range m.spaces {
		if s.context == c {
			return s
		}
	}
	if len(m.spaces) < maxSpaces {
		s := &space{context: c}
		s.dropData(0)
		m.spaces = append(m.spaces, s)
		return s
	}
	s := slices.MinFunc(m.spaces, func(a, b *space) int { return int(a.lastUse - b.lastUse) })
	m.cpu.Epoch++
	s.flush()
	s.context = c
	return s
}

func (s *space) cached(va uint64, access Access) (leaf, bool) {
	e := &s.dataSlots[state.DataSlot(va)]
	return e.leaf, e.page == state.PageOf(va) && e.leaf.permits&access == access
}

func (s *space) remember(e *slot, used *[]uint16, index, va uint64, l leaf) {
	if !e.listed {
		*used = append(*used, uint16(index))
	}
	*e = slot{page: state.PageOf(va), leaf: l, listed: true}
	if l.shift > state.PageShift {
		if s.superMask == 0 {
			s.superBase = va
		}
		s.superMask |= s.superBase ^ va | (1<<l.shift - 1)
	}
}

func (s *space) fillFetch(va uint64, l leaf, mapping state.Mapping) {
	i := state.FetchSlot(va)
	s.remember(&s.fetchSlots[i], &s.fetchUsed, i, va, l)
	s.fetch[i] = mapping
}

// fillData caches a translation, and opens as much of the page to translated
// code as needs no further check.
func (m *MMU) fillData(s *space, va uint64, l leaf) {
	i := state.DataSlot(va)
	s.dropData(i)
	s.remember(&s.dataSlots[i], &s.dataUsed, i, va, l)
	page := va &^ (state.PageSize - 1)
	permits := l.permits & m.pmp.permitted(s.mode, l.frame, state.PageSize)
	if m.watched != nil {
		permits &^= m.watched(page)
	}
	if permits&Load == 0 {
		return
	}
	data, marks, writable := m.memory.View(l.frame)
	if data == nil {
		return
	}
	if m.params.XLEN == 32 {
		page = uint64(int32(page))
	}
	e := &s.data[i]
	if !writable || permits&Store == 0 {
		marks = &barred
	} else if marks == nil {
		marks, e.Store = &open, page
	}
	e.Load, e.Host, e.Marks = page, data, marks
}

func (s *space) dropData(i uint64) {
	s.data[i].Load, s.data[i].Store = state.Miss(i), state.Miss(i)
	s.dataSlots[i].page = 0
}

func (s *space) dropFetch(i uint64) {
	s.fetch[i].Page, s.fetchSlots[i].page = 0, 0
}

func (s *space) flush() {
	for _, i := range s.dataUsed {
		s.dropData(uint64(i))
		s.dataSlots[i].listed = false
	}
	for _, i := range s.fetchUsed {
		s.dropFetch(uint64(i))
		s.fetchSlots[i].listed = false
	}
	s.dataUsed, s.fetchUsed, s.superMask = s.dataUsed[:0], s.fetchUsed[:0], 0
}

func (s *space) flushPage(va uint64) {
	if s.superMask != 0 && (va^s.superBase)&^s.superMask == 0 {
		s.flush()
		return
	}
	if i := state.DataSlot(va); s.dataSlots[i].page == state.PageOf(va) {
		s.dropData(i)
	}
	if i := state.FetchSlot(va); s.fetchSlots[i].page == state.PageOf(va) {
		s.dropFetch(i)
	}
}

// Flush empties every TLB.
func (m *MMU) Flush() {
	m.cpu.Epoch++
	for _, s := range m.spaces {
		s.flush()
	}
}

// Fence performs sfence.vma. A nil operand stands for all addresses or all ASIDs.
func (m *MMU) Fence(va, asid *uint64) {
	m.cpu.Epoch++
	for _, s := range m.spaces {
		switch {
		case s.levels == 0, asid != nil && uint64(s.asid) != *asid&(1<<m.params.ASIDBits-1):
		case va != nil:
			s.flushPage(*va)
		default:
			s.flush()
		}
	}
}

// forgetFrame closes a physical page to translated code, but keeps its translations.
func (m *MMU) forgetFrame(frame uint64) {
	m.cpu.Epoch++
	for _, s := range m.spaces {
		used := s.dataUsed
		if s.levels == 0 {
			used = []uint16{uint16(state.DataSlot(frame))}
		}
		for _, i := range used {
			if s.dataSlots[i].leaf.frame == frame {
				s.data[i].Load, s.data[i].Store = state.Miss(uint64(i)), state.Miss(uint64(i))
			}
		}
	}
}
