// Package mem is a machine's physical memory: zero-filled RAM over the whole address
// space, and devices.
//
// Other modules have a use for [Device] and [ErrLimit]. [Memory] connects rvsim's own
// packages, and cannot be built without its internal types.
package mem

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/rvsim-project/rvsim/internal/host/hostmem"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
)

const pageSize = state.PageSize

// ErrLimit is wrapped by the error of a write that needs more memory than allowed.
var ErrLimit = errors.New("the limit on guest memory")

// Memory is sparse: only pages that were written take host memory.
type Memory struct {
	layout *state.Layout
	// top is the size of the address space.
	top uint64
	// written is the total size of the written pages, which may not exceed limit.
	limit   uint64
	written uint64
	// checked is the value of written when the host was last found to have memory for more.
	checked uint64
	// pages is keyed by each page's physical address.
	pages   map[uint64]*page
	devices []region
	holes   []region
	watches []*watch
	huge    hugePages

	// zerosViewed means that View has returned the shared page of zeros, so a TLB may point to it.
	zerosViewed bool

	onCodeWrite func(pa, size uint64)
	onRemap     func(frame uint64)
	storeHooks  diagnose.StoreHooks
}

// A page has been written, or has marks, or both.
type page struct {
	// data is nil until the page is written.
	data *state.Page
	// marks is nil if no byte is marked.
	marks *state.Page
	// marked counts the bytes that have a mark.
	marked int
}

// zeros stands in for unwritten pages and absent marks, and is never written.
var zeros state.Page

// New returns memory with the given physical address width, of which at most
// limit bytes may be written.
func New(layout *state.Layout, addressBits int, limit uint64) *Memory {
	return &Memory{
		layout: layout, top: 1 << addressBits, limit: limit, pages: map[uint64]*page{}, huge: hugePages{written: map[uintptr]int{}},
		onCodeWrite: func(_, _ uint64) {}, onRemap: func(uint64) {},
	}
}

func init() {
	diagnose.StoreHooksOf = func(m any) *diagnose.StoreHooks { return &m.(*Memory).storeHooks }
}

// Written returns how many bytes of pages have been written.
func (m *Memory) Written() uint64 { return m.written }

// IsWritten reports whether anything has been stored in the page of pa.
func (m *Memory) IsWritten(pa uint64) bool {
	p := m.pages[frameOf(pa)]
	return p != nil && p.data != nil
}

// Contains reports whether size bytes at pa lie in the address space.
func (m *Memory) Contains(pa, size uint64) bool { return pa <= m.top && size <= m.top-pa }

// isRAM reports whether size bytes at pa are all RAM.
func (m *Memory) isRAM(pa, size uint64) bool {
	return m.Contains(pa, size) && m.deviceIn(pa, size) == nil
}

// IsFlat reports whether the flat window is plain RAM throughout.
func (m *Memory) IsFlat() bool {
	return m.layout.RAM != nil && m.top >= state.FlatSize && m.deviceIn(0, state.FlatSize) == nil
}

func frameOf(pa uint64) uint64 { return pa &^ (pageSize - 1) }

// Read copies RAM at pa into p. It refuses devices, whose reads have effects.
func (m *Memory) Read(pa uint64, p []byte) error {
	if err := m.checkRAM(pa, uint64(len(p))); err != nil {
		return err
	}
	for len(p) > 0 {
		n := copy(p, m.readable(pa)[pa%pageSize:])
		p, pa = p[n:], pa+uint64(n)
	}
	return nil
}

// Write copies p to RAM at pa. It is not a guest store, so no watch sees it.
func (m *Memory) Write(pa uint64, p []byte) error {
	if err := m.checkRAM(pa, uint64(len(p))); err != nil {
		return err
	}
	for len(p) > 0 {
		n := min(uint64(len(p)), pageSize-pa%pageSize)
		page, err := m.writable(frameOf(pa))
		if err != nil {
			return err
		}
		m.overwrite(page, pa, p[:n])
		p, pa = p[n:], pa+n
	}
	return nil
}

func (m *Memory) checkRAM(pa, size uint64) error {
	switch {
	case !m.Contains(pa, size):
		return fmt.Errorf("address %#x is outside physical memory, which ends at %#x", max(pa, m.top), m.top-1)
	case m.deviceIn(pa, size) != nil:
		return fmt.Errorf("%d bytes at %#x are not all in RAM", size, pa)
	}
	return nil
}

// Load performs a guest load within one page. It fails on an access fault.
func (m *Memory) Load(pa uint64, size int) (v uint64, ok bool) {
	if r := m.deviceIn(pa, uint64(size)); r != nil {
		return r.load(pa, size)
	}
	return m.read(pa, size), true
}

// LoadRAM is Load for fetches and page walks, which never reach a device.
func (m *Memory) LoadRAM(pa uint64, size int) (v uint64, ok bool) {
	if !m.isRAM(pa, uint64(size)) {
		return 0, false
	}
	return m.read(pa, size), true
}

func (m *Memory) read(pa uint64, size int) uint64 {
	var b [8]byte
	copy(b[:size], m.readable(pa)[pa%pageSize:])
	return binary.LittleEndian.Uint64(b[:])
}

// Store performs a guest store within one page. It is not ok on an access
// fault, and fails with an error at the memory limit.
func (m *Memory) Store(pa uint64, size int, v uint64) (ok bool, err error) {
	v &= ^uint64(0) >> (64 - 8*size)
	if r := m.deviceIn(pa, uint64(size)); r != nil {
		return r.store(pa, size, v), nil
	}
	p := m.pages[frameOf(pa)]
	if p == nil || p.data == nil {
		p, err = m.firstStore(pa)
		if err != nil {
			return false, err
		}
	}
	var b [8]byte
	binary.LittleEndian.PutUint64(b[:], v)
	if marks := m.overwrite(p, pa, b[:size]); marks&markWatch != 0 {
		m.notifyWatches(pa, size, v)
	}
	return true, nil
}

// firstStore returns the page for a guest's store to a page that has not been written yet.
func (m *Memory) firstStore(pa uint64) (*page, error) {
	if check := m.storeHooks.First; check != nil {
		if err := check(pa); err != nil {
			return nil, err
		}
	}
	return m.writable(frameOf(pa))
}

// overwrite stores b within one page, and returns the union of the marks on those bytes.
// If that may change translated code, it first has the engine drop that code.
func (m *Memory) overwrite(p *page, pa uint64, b []byte) (marks byte) {
	offset := pa % pageSize
	if p.marks != nil {
		for _, mark := range p.marks[offset:][:len(b)] {
			marks |= mark
		}
	}
	if marks&markCode != 0 && !bytes.Equal(b, p.data[offset:][:len(b)]) {
		m.onCodeWrite(pa, uint64(len(b)))
	}
	if note := m.storeHooks.Each; note != nil {
		note(pa, p.data[offset:][:len(b)], marks&markWatch != 0)
	}
	copy(p.data[offset:], b)
	return marks
}

func (m *Memory) inWindow(frame uint64) bool { return frame < uint64(len(m.layout.RAM)) }

func (m *Memory) readable(pa uint64) *state.Page {
	frame := frameOf(pa)
	if m.inWindow(frame) {
		return (*state.Page)(m.layout.RAM[frame:])
	}
	if p := m.pages[frame]; p != nil && p.data != nil {
		return p.data
	}
	return &zeros
}

func (m *Memory) writable(frame uint64) (*page, error) {
	p := m.pages[frame]
	if p != nil && p.data != nil {
		return p, nil
	}
	if m.written+pageSize > m.limit {
		return nil, fmt.Errorf("a write to %#x passes %w, %d bytes; raise it with --memorylimit", frame, ErrLimit, m.limit)
	}
	if !m.inWindow(frame) {
		if ok := m.checkHostMemory(); !ok {
			return nil, fmt.Errorf("a write to %#x passes %w that the host allows, %d bytes; raise the process's limit, as with ulimit -v",
				frame, ErrLimit, m.written)
		}
	}
	if p == nil {
		p = &page{}
		m.pages[frame] = p
	}
	m.written += pageSize
	if m.inWindow(frame) {
		m.noteFirstWrite(frame)
		p.data = m.readable(frame)
		m.updatePlain(p, frame, pageSize)
		return p, nil
	}
	p.data = new(state.Page)
	if m.zerosViewed {
		m.onRemap(frame)
	}
	return p, nil
}

// checkHostMemory reports whether the host has memory for more pages. Go cannot survive a
// failed allocation, so the host is asked in advance, for many pages at a time.
func (m *Memory) checkHostMemory() bool {
	const step = 16 << 20
	if m.written >= m.checked+step {
		if !hostmem.HasRoom(step) {
			return false
		}
		m.checked = m.written
	}
	return true
}

// Zero clears size bytes of RAM at pa. Pages never written stay that way.
func (m *Memory) Zero(pa, size uint64) {
	for frame, p := range m.pages {
		if p.data != nil && size > 0 && overlap(pa, size, frame, pageSize) {
			from, to := max(pa, frame), min(pa+size, frame+pageSize)
			m.overwrite(p, from, zeros[:to-from])
		}
	}
}

// Close releases every page, after the layout has been closed. No address is valid afterwards.
func (m *Memory) Close() { m.top, m.pages = 0, map[uint64]*page{} }
