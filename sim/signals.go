package sim

// This file drives the hart's input signals: reset, NMI and the interrupt lines.

// Reset resets the hart, which starts again at reset_address, and then calls the
// OnReset hooks. Memory and the instruction count stay as they are.
func (m *Machine) Reset() {
	m.noteCSRs()
	m.hart.Reset()
	m.recorder.anyRegister = true
	if m.stop.Reason.isFinal() {
		m.stop = Stop{}
	}
	m.yield()
	for _, f := range m.resetHooks.all() {
		(*f)()
	}
}

// NMI takes a non-maskable interrupt: the hart goes to nmi_address with mcause 0.
// Call it between instructions: outside Run, or from a timer.
func (m *Machine) NMI() {
	m.noteCSRs()
	m.hart.NMI()
	m.yield()
}

// SetInterrupt sets the level of the external line for bit n of mip. It ignores an interrupt
// that the hart does not have.
func (m *Machine) SetInterrupt(n int, high bool) {
	before := m.cpu.Lines
	m.hart.SetLine(n, high)
	if m.cpu.Lines != before {
		m.yield()
	}
}
