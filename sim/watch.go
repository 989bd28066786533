package sim

import (
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/mmu"
)

// WatchKind is a set of kinds of access.
type WatchKind uint8

// These are the kinds of access that can be watched. Combine them with the OR operator.
const (
	WatchLoads  = WatchKind(mmu.Load)
	WatchStores = WatchKind(mmu.Store)
)

type watch struct {
	va, size uint64
	kind     WatchKind
}

func (w *watch) touches(va, size uint64) bool {
	return w.size > 0 && (va-w.va < w.size || w.va-va < size)
}

type watches struct {
	hookList[watch]
	// stoppedAt is the number of the instruction that a watch last stopped. The next Run lets
	// that instruction proceed.
	stoppedAt uint64
}

// Watch stops the run with [Watchpoint] before each instruction that makes an access of the
// given kind to any of the size bytes at a virtual address. The next Run lets that instruction
// proceed.
func (m *Machine) Watch(va, size uint64, kind WatchKind) (remove func()) {
	return m.watches.add(watch{va, size, kind}, func() {
		if len(m.watches.all()) == 0 {
			m.hart.MMU().Divert(nil)
		} else {
			m.hart.MMU().Divert(m.watches.inPage)
		}
		m.updateObservers()
		m.refresh()
	})
}

// inPage returns the kinds of access that are watched anywhere in a virtual page.
func (ws *watches) inPage(page uint64) (kinds mmu.Access) {
	for _, w := range ws.all() {
		if w.touches(page, state.PageSize) {
			kinds |= mmu.Access(w.kind)
		}
	}
	return kinds
}

// allowAccess reports whether a load or store may proceed. If not, it stops the run.
func (m *Machine) allowAccess(va, size uint64, kind WatchKind) bool {
	number := m.cpu.Executed + 1
	for _, w := range m.watches.all() {
		if w.kind&kind != 0 && w.touches(va, size) && m.watches.stoppedAt != number {
			m.watches.stoppedAt = number
			m.halt(Stop{Reason: Watchpoint, Address: max(va, w.va), Watched: w.kind})
			return false
		}
	}
	return true
}
