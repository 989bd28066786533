package mem

// This file marks the bytes that translated code must not store to, so that each such
// store goes through the hart and reaches Memory.Store. Translated code has two ways to
// memory, and a mark closes both:
//
//   - In the flat window, it first tests the layout's Plain table, which is also called
//     the attribute table. updatePlain clears the entry of each granule with a mark.
//   - Through a TLB, it first tests the marks that View gave the MMU. When a page gains
//     its first mark or loses its last, onRemap makes the MMU ask for a new View.

import (
	"bytes"
	"slices"

	"github.com/rvsim-project/rvsim/internal/state"
)

// Each byte of RAM can have these marks.
const (
	// markCode is on the bytes given to MarkCode, and markWatch on those given to Watch.
	markCode = 1 << iota
	markWatch
)

type watch struct {
	pa, size uint64
	stored   func(pa uint64, size int, v uint64)
}

// OnCodeWrite sets the function to call before a write that changes memory and touches
// bytes given to MarkCode. The engine sets it, and may clear marks from within it.
func (m *Memory) OnCodeWrite(f func(pa, size uint64)) { m.onCodeWrite = f }

// OnRemap sets the function to call when an earlier View of a page is no longer valid. The
// MMU sets it. A frame is the physical address of a page.
func (m *Memory) OnRemap(f func(frame uint64)) { m.onRemap = f }

// MarkCode notes whether bytes of one page hold instructions that the engine has translated.
func (m *Memory) MarkCode(pa, size uint64, translated bool) { m.mark(pa, size, markCode, translated) }

// Watch calls stored after each guest store that touches size bytes at pa.
func (m *Memory) Watch(pa, size uint64, stored func(pa uint64, size int, v uint64)) (remove func()) {
	w := &watch{pa, size, stored}
	m.watches = append(m.watches, w)
	m.markWatched(w, true)
	return func() {
		m.watches = slices.DeleteFunc(slices.Clone(m.watches), func(o *watch) bool { return o == w })
		m.markWatched(w, false)
		for _, other := range m.watches {
			m.markWatched(other, true)
		}
	}
}

func (m *Memory) markWatched(w *watch, on bool) {
	for pa, left := w.pa, w.size; left > 0; {
		n := min(left, pageSize-pa%pageSize)
		m.mark(pa, n, markWatch, on)
		pa, left = pa+n, left-n
	}
}

func (m *Memory) notifyWatches(pa uint64, size int, v uint64) {
	for _, w := range m.watches {
		if overlap(pa, uint64(size), w.pa, w.size) {
			w.stored(pa, size, v)
		}
	}
}

func overlap(a, aSize, b, bSize uint64) bool { return a-b < bSize || b-a < aSize }

// mark sets or clears one mark on bytes of one page.
func (m *Memory) mark(pa, size uint64, mark byte, on bool) {
	frame := frameOf(pa)
	p := m.pages[frame]
	if p == nil || p.marks == nil {
		if !on {
			return
		}
		if p == nil {
			p = &page{}
			m.pages[frame] = p
		}
		p.marks = new(state.Page)
		m.onRemap(frame)
	}
	marks := p.marks[pa-frame:][:size]
	for i, old := range marks {
		marks[i] &^= mark
		if on {
			marks[i] |= mark
		}
		p.marked += int(min(marks[i], 1)) - int(min(old, 1))
	}
	m.updatePlain(p, pa, size)
	if p.marked == 0 {
		p.marks = nil
		m.onRemap(frame)
		if p.data == nil {
			delete(m.pages, frame)
		}
	}
}

// updatePlain brings the layout's Plain table up to date for bytes of one page. A granule
// is plain, so that translated code may store to it directly, if its page has been written
// and none of its bytes is marked.
func (m *Memory) updatePlain(p *page, pa, size uint64) {
	const granule = 1 << state.GranuleShift
	if p.data == nil || pa/granule >= uint64(len(m.layout.Plain)) {
		return
	}
	for g := pa / granule; g <= (pa+size-1)/granule; g++ {
		m.layout.Plain[g] = state.IsPlain
		if p.marks != nil && !bytes.Equal(p.marks[g*granule%pageSize:][:granule], zeros[:granule]) {
			m.layout.Plain[g] = 0
		}
	}
}

// View returns a page for direct access, or nil if the page is not all RAM. If the page is
// writable, a store may go to any byte whose mark is zero. Nil marks mean that no byte is
// marked. A page becomes writable with its first write, which Store or Write must make.
func (m *Memory) View(frame uint64) (data, marks *state.Page, writable bool) {
	if !m.isRAM(frame, pageSize) {
		return nil, nil, false
	}
	if p := m.pages[frame]; p != nil && p.data != nil {
		return p.data, p.marks, true
	}
	data = m.readable(frame)
	m.zerosViewed = m.zerosViewed || data == &zeros
	return data, nil, false
}
