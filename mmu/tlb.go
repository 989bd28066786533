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
	forData, forFetch translations

	// What translated code reads.
	data   state.DataTLB
	frames state.DataFrames
	fetch  state.FetchTLB

	// Every cached superpage lies in the addresses whose bits outside superMask
	// equal those of superBase. A zero mask means that there is none.
	superBase, superMask uint64

	lastUse uint64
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
		s := newSpace(c)
		m.spaces = append(m.spaces, s)
		return s
	}
	s := slices.MinFunc(m.spaces, func(a, b *space) int { return int(a.lastUse - b.lastUse) })
	m.cpu.Epoch++
	s.flush()
	s.context = c
	return s
}

func newSpace(c context) *space {
	s := &space{context: c}
	s.forData.slots = make([]slot, state.DataEntries)
	s.forFetch.slots = make([]slot, state.FetchEntries)
	s.closeData(0)
	return s
}

func (s *space) isPaged() bool { return s.levels > 0 }

func (s *space) remember(t *translations, va uint64, l leaf) {
	t.put(va, l, s.isPaged())
	if l.shift > state.PageShift {
		if s.superMask == 0 {
			s.superBase = va
		}
		s.superMask |= s.superBase ^ va | (1<<l.shift - 1)
	}
}

// countWalk makes room in t for the translation of va, with flush if t is full.
// Every engine walks at the same instructions, so it is emptied at the same one too.
//
// The page before va stays. An instruction or an access may start there, and
// repeating it, as a watchpoint does, must need no further walk.
func (m *MMU) countWalk(s *space, t *translations, va uint64, flush func()) {
	if t.walks == maxWalks {
		before := (va - 1) & (^uint64(0) >> (64 - m.params.XLEN))
		first, ok := t.find(before)
		m.cpu.Epoch++
		flush()
		if ok {
			s.remember(t, before, first)
		}
	}
	t.walks++
}

func (s *space) fillFetch(va uint64, l leaf, mapping state.Mapping) {
	s.remember(&s.forFetch, va, l)
	s.fetch[state.FetchSlot(va)] = mapping
}

// fillData caches a translation, and opens as much of the page to translated
// code as needs no further check.
func (m *MMU) fillData(s *space, va uint64, l leaf) {
	i := state.DataSlot(va)
	s.closeData(i)
	s.remember(&s.forData, va, l)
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
	e.Load, e.Host, e.Marks, s.frames[i] = page, data, marks, l.frame
}

// closeData sends translated code to the hart for whatever page slot i holds.
func (s *space) closeData(i uint64) {
	s.data[i].Load, s.data[i].Store = state.Miss(i), state.Miss(i)
}

func (s *space) closeAllData() {
	for _, i := range s.forData.used {
		s.closeData(uint64(i))
	}
}

func (s *space) flushData() {
	s.closeAllData()
	s.forData.clear()
}

func (s *space) flushFetch() {
	for _, i := range s.forFetch.used {
		s.fetch[i].Page = 0
	}
	s.forFetch.clear()
}

func (s *space) flush() {
	s.flushData()
	s.flushFetch()
	s.superMask = 0
}

func (s *space) flushPage(va uint64) {
	if s.superMask != 0 && (va^s.superBase)&^s.superMask == 0 {
		s.flush()
		return
	}
	s.forData.remove(va)
	s.forFetch.remove(va)
	s.closeData(state.DataSlot(va))
	s.fetch[state.FetchSlot(va)].Page = 0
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
		case !s.isPaged(), asid != nil && uint64(s.asid) != *asid&(1<<m.params.ASIDBits-1):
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
		used := s.forData.used
		if !s.isPaged() {
			used = []uint16{uint16(state.DataSlot(frame))}
		}
		for _, i := range used {
			if s.frames[i] == frame {
				s.closeData(uint64(i))
			}
		}
	}
}
