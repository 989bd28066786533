package sim

// This file turns remarks into warnings. A remark is the hart's explanation of why an
// instruction is illegal or has no effect.

import (
	"slices"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/trace"
)

// diagnostics is what the machine remembers in order to explain traps.
type diagnostics struct {
	// illegal says why the last illegal instruction was illegal.
	illegal isa.Remark
	// lastUndefined is the last encoding that was no instruction. It saves a frequent trap from
	// being decoded again.
	lastUndefined uint32
	warned        warningCounts
	// lastSuppressed is the last warning that was left out for repeating too often. It saves a
	// frequent trap the look-up in warned.
	lastSuppressed remarkSite
	log            *boundedLog
	// warnAll caches the result of warnsOfAll.
	warnAll optional[bool]
	// boardDevice names the virt board's device at whose address a program without a board has
	// stored. It is empty if there is none.
	boardDevice string
}

// A remarkSite is a remark about the instruction at one address.
type remarkSite struct {
	remark isa.Remark
	pc     uint64
}

// remark receives a remark about the instruction at the PC.
func (m *Machine) remark(in *isa.Inst, r isa.Remark) {
	switch {
	case r == isa.Undecoded:
		m.diagnostics.illegal = m.explainUndecoded(in.Raw)
	case r.IsIllegal():
		m.diagnostics.illegal = r // warnOfTrap gives the warning later, unless a hook handles the trap.
	case !m.deservesWarning(in, r):
	case r != isa.CSRWiredToZero:
		m.logRepeatedRemark(in, r)
	default:
		n := m.diagnostics.warned.add(warning{r.String(), uint64(in.CSR)})
		if n == 1 {
			m.logRemark(in, r)
		}
	}
}

// explainUndecoded tells an instruction of an extension that the processor lacks from an
// encoding that is no instruction at all. The hart's own decoder knows neither.
func (m *Machine) explainUndecoded(raw uint32) isa.Remark {
	d := &m.diagnostics
	if raw != d.lastUndefined && decode.Decode(raw, m.XLEN()).Op != isa.Illegal {
		return isa.ExtensionOff
	}
	d.lastUndefined = raw
	return isa.Undecoded
}

// deservesWarning reports whether a remark should be logged. The defaults of "rvsim run" leave
// out what a guest with a handler does on purpose: probing for CSRs, testing its privilege, or
// switching the FPU lazily. If the handler ends the run instead, Crash gives the reason.
func (m *Machine) deservesWarning(in *isa.Inst, r isa.Remark) bool {
	switch {
	case !m.settings.hart.Verbose || m.config.Log == nil:
		return false
	case m.warnsOfAll() || !m.hart.HasHandler(hart.Trap{Cause: hart.IllegalInstruction}):
		return true
	case r == isa.Undecoded:
		// Guests run these two on purpose: zeros, which are illegal by definition, and
		// RV64's shifts, which tests for RV32 try.
		return in.Raw != 0 && !isWideShift(in.Raw)
	}
	return r == isa.ExtensionOff || r == isa.RegisterAbsent || r == isa.SatpModeIgnored
}

// isWideShift reports whether an encoding that RV32 rejects is a shift by 32 or more on RV64.
func isWideShift(raw uint32) bool {
	const opcodeField, opImm = 0x7f, 0x13
	return raw&opcodeField == opImm && decode.Decode(raw, 64).Op != isa.Illegal
}

// warnsOfAll reports whether every remark deserves a warning. That is so without the defaults
// of "rvsim run", or if an override explicitly sets verbose.
func (m *Machine) warnsOfAll() bool {
	all := &m.diagnostics.warnAll
	if !all.given {
		c := m.config
		c.Overrides = slices.Concat([]string{"verbose=F"}, c.Overrides)
		s, err := c.resolve()
		all.value, all.given = !c.hasRunDefaults() || err == nil && s.hart.Verbose, true
	}
	return all.value
}

// logRepeatedRemark logs a remark about the instruction at the PC, unless that has been logged
// often enough.
func (m *Machine) logRepeatedRemark(in *isa.Inst, r isa.Remark) {
	d, site := &m.diagnostics, remarkSite{r, m.cpu.PC}
	if site == d.lastSuppressed {
		return
	}
	limit := 1
	if m.warnsOfAll() {
		limit = maxRepeats
	}
	n := d.warned.add(warning{r.String(), site.pc})
	if n <= limit {
		m.logRemark(in, r)
		return
	}
	d.lastSuppressed = site
	d.log.leaveOut(r.ID())
}

func (m *Machine) logRemark(in *isa.Inst, r isa.Remark) {
	advice := ""
	if m.config.hasRunDefaults() {
		advice = asAdvice(m.adviseOnIllegal(in.Raw, r))
	}
	text := decode.AppendText(nil, in.Raw, m.cpu.PC, m.XLEN())
	m.log(trace.Warning, r.ID(), "CPU '%s' 0x%08x %s: %s%s", CPUName, m.cpu.PC, text, r, advice)
}

// warnOfTrap explains an illegal instruction that the guest is about to handle.
func (m *Machine) warnOfTrap(r *trapRecord, in *isa.Inst) {
	switch {
	case r.unwritten:
		n := m.diagnostics.warned.add(warning{"PC_FIX", r.pc})
		if n == 1 {
			m.log(trace.Warning, "PC_FIX", "Processor '%s' executing at uninitialized address %#x: %s", CPUName, r.pc, m.disassemble(r))
		}
	case m.diagnostics.lastSuppressed == remarkSite{r.illegal, r.pc}:
		// This warning has been given often enough.
	case m.deservesWarning(in, r.illegal):
		m.logRepeatedRemark(in, r.illegal)
	}
}
