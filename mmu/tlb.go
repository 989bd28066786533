package mmu

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/state"
)

// maxSpaces bounds the contexts whose TLBs are kept.
const maxSpaces = 24

// A space holds the TLBs of one context, so that a trap or a switch of address space only
// changes a pointer, and flushes nothing.
//
// Each TLB has two levels. Its translations are what the guest can observe. The
// direct-mapped tables are copies of some of them, for translated code to read. To flush
// is to drop translations, and to invalidate is to drop only the copies.
type space struct {
	context
	dataTranslations, fetchTranslations translations

	// These are the direct-mapped tables.
	data   state.DataTLB
	frames state.DataFrames
	fetch  state.FetchTLB

	// superBase and superMask describe a set of addresses that contains every cached
	// superpage: those that equal superBase in all bits outside superMask. A fence for
	// such an address flushes the whole space. A zero mask means that no superpage is
	// cached.
	superBase, superMask uint64

	lastUse uint64
}

// noneMarked is the marks of a page to which translated code may store anywhere, and
// allMarked those of a page to which it may not store at all. Neither changes.
var (
	noneMarked state.Page
	allMarked  = func() (p state.Page) {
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

// findSpace returns the space of a context. If there is none, it makes one or reuses the
// least recently used.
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
	s.dataTranslations.slots = make([]slot, state.DataEntries)
	s.fetchTranslations.slots = make([]slot, state.FetchEntries)
	s.invalidateData(0)
	return s
}

func (s *space) isPaged() bool { return s.levels > 0 }

// insert adds a translation to t, and notes whether it belongs to a superpage.
func (s *space) insert(t *translations, va uint64, l leaf) {
	t.put(va, l, s.isPaged())
	if l.shift > state.PageShift {
		if s.superMask == 0 {
			s.superBase = va
		}
		s.superMask |= s.superBase ^ va | (1<<l.shift - 1)
	}
}

// countWalk counts the walk for va, after calling flush if t is full. Every engine walks
// at the same instructions, so every engine empties t at the same instruction too.
//
// The translation of the page before va survives the flush. An instruction or an access
// may start in that page, and repeating it, as a watchpoint does, must need no further
// walk.
func (m *MMU) countWalk(s *space, t *translations, va uint64, flush func()) {
	if t.walks == maxWalks {
		before := (va - 1) & (^uint64(0) >> (64 - m.params.XLEN))
		first, ok := t.find(before)
		m.cpu.Epoch++
		flush()
		if ok {
			s.insert(t, before, first)
		}
	}
	t.walks++
}

func (s *space) fillFetch(va uint64, l leaf, mapping state.Mapping) {
	s.insert(&s.fetchTranslations, va, l)
	s.fetch[state.FetchSlot(va)] = mapping
}

// fillData caches a translation. It also copies it to the direct-mapped table, for those
// kinds of access that translated code may make to the page without further checks.
func (m *MMU) fillData(s *space, va uint64, l leaf) {
	i := state.DataSlot(va)
	s.invalidateData(i)
	s.insert(&s.dataTranslations, va, l)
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
	// The store tag hits only if no byte is marked. Otherwise translated code can still
	// store by the load tag, after it has tested the marks.
	e := &s.data[i]
	if !writable || permits&Store == 0 {
		marks = &allMarked
	} else if marks == nil {
		marks, e.Store = &noneMarked, page
	}
	e.Load, e.Host, e.Marks, s.frames[i] = page, data, marks, l.frame
}

// invalidateData makes slot i of the direct-mapped table miss, so that translated code
// leaves accesses through it to the hart.
func (s *space) invalidateData(i uint64) {
	s.data[i].Load, s.data[i].Store = state.Miss(i), state.Miss(i)
}

func (s *space) invalidateAllData() {
	for _, i := range s.dataTranslations.used {
		s.invalidateData(uint64(i))
	}
}

func (s *space) flushData() {
	s.invalidateAllData()
	s.dataTranslations.clear()
}

func (s *space) flushFetch() {
	for _, i := range s.fetchTranslations.used {
		s.fetch[i].Page = 0
	}
	s.fetchTranslations.clear()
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
	s.dataTranslations.remove(va)
	s.fetchTranslations.remove(va)
	s.invalidateData(state.DataSlot(va))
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

// invalidateFrame removes a physical page from the direct-mapped data tables, but keeps
// its translations. Package mem calls it when the host memory or the marks that fillData
// has copied are out of date, as when the page comes to hold translated code.
func (m *MMU) invalidateFrame(frame uint64) {
	m.cpu.Epoch++
	for _, s := range m.spaces {
		used := s.dataTranslations.used
		if !s.isPaged() {
			used = []uint16{uint16(state.DataSlot(frame))}
		}
		for _, i := range used {
			if s.frames[i] == frame {
				s.invalidateData(uint64(i))
			}
		}
	}
}
