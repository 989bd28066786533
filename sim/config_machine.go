package sim

// Variant names the processor as the statistics do: its variant, then any
// letters that overrides added or removed, as in "RVB32I+CM".
func (m *Machine) Variant() string { return m.settings.displayName() }

// NominalMIPS returns the number of cycles in a simulated microsecond.
func (m *Machine) NominalMIPS() float64 { return m.settings.hart.MIPS }

// ReportsExitCode returns the reportExitErrors parameter: whether the guest's
// exit code should become the status of the process.
func (m *Machine) ReportsExitCode() bool { return m.settings.semihost.reportExitErrors }
