package sim

// CountExecutions starts counting how often each instruction runs, on both
// tiers. It returns a function that gives the counts so far by virtual address;
// their sum is the number of instructions run since this was first called.
func (m *Machine) CountExecutions() (counts func() map[uint64]uint64) {
	if !m.closed {
		m.engine.StartCounting()
	}
	return m.engine.Counts
}
