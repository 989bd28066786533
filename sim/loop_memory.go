package sim

import "github.com/rvsim-project/rvsim/mem"

// A journal finds out whether a stretch of execution leaves memory as it was.
type journal struct {
	before  map[uint64]byte // the first value of each byte written, by physical address
	watched bool            // a store has called a watch, which may have done anything
}

// note is called before the bytes at pa are overwritten.
func (j *journal) note(pa uint64, old []byte, watched bool) {
	j.watched = j.watched || watched
	for i, b := range old {
		if _, noted := j.before[pa+uint64(i)]; !noted {
			j.before[pa+uint64(i)] = b
		}
	}
}

// showsNoChange reports whether memory is as it was at first, and no watch was called.
func (j *journal) showsNoChange(memory *mem.Memory) bool {
	for pa, old := range j.before {
		if now, _ := memory.LoadRAM(pa, 1); byte(now) != old {
			return false
		}
	}
	return !j.watched
}
