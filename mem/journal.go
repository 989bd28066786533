package mem

// A journal finds out whether a stretch of execution leaves memory as it was.
type journal struct {
	before  map[uint64]byte // the first value of each byte written, by address
	watched bool            // a store has called a watch, which may have done anything
}

// StartJournal begins to note what is written. It sees only the stores that
// come through Memory, so translated code must make none meanwhile.
func (m *Memory) StartJournal() { m.journal = &journal{before: map[uint64]byte{}} }

// EndJournal reports whether RAM is as it was at StartJournal, and no watch was called.
func (m *Memory) EndJournal() (unchanged bool) {
	j := m.journal
	m.journal = nil
	for pa, old := range j.before {
		if m.readable(pa)[pa%pageSize] != old {
			return false
		}
	}
	return !j.watched
}

// note is called before the bytes at pa are overwritten, with the marks that they have.
func (j *journal) note(pa uint64, old []byte, marks byte) {
	j.watched = j.watched || marks&markWatch != 0
	for i, b := range old {
		if _, noted := j.before[pa+uint64(i)]; !noted {
			j.before[pa+uint64(i)] = b
		}
	}
}
