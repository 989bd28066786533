package sim

// CountExecutions starts counting how often each instruction runs, on any engine. It returns a
// function that gives the counts so far, by virtual address. Their sum is the number of
// instructions run since the first call of CountExecutions.
func (m *Machine) CountExecutions() (counts func() map[uint64]uint64) {
	if !m.closed {
		m.engine.StartCounting()
	}
	return m.engine.Counts
}
