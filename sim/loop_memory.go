package sim

import "github.com/rvsim-project/rvsim/mem"

// A writeLog finds out whether an iteration leaves memory as it was.
type writeLog struct {
	// before holds the original value of each byte written, by physical address.
	before map[uint64]byte
	// watched is set if a store has called an OnStore hook, which may have done anything.
	watched bool
}

// note is called before the bytes at pa are overwritten.
func (w *writeLog) note(pa uint64, old []byte, watched bool) {
	w.watched = w.watched || watched
	for i, b := range old {
		if _, noted := w.before[pa+uint64(i)]; !noted {
			w.before[pa+uint64(i)] = b
		}
	}
}

// showsNoChange reports whether memory is as it was at first, and no OnStore hook was called.
func (w *writeLog) showsNoChange(memory *mem.Memory) bool {
	for pa, old := range w.before {
		if now, _ := memory.LoadRAM(pa, 1); byte(now) != old {
			return false
		}
	}
	return !w.watched
}
