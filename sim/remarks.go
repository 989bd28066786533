package sim

import (
	"slices"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/trace"
)

// diagnostics is what the machine remembers in order to explain traps.
type diagnostics struct {
	illegal     isa.Remark // why the last illegal instruction was
	warned      warningCounts
	settled     remarkSite // the last that was found to be left out, which spares a hot trap the table
	log         *boundedLog
	explainAll  optional[bool] // given once it has been worked out
	boardDevice string         // of the virt board, which a program on the bare platform has written to
}

type remarkSite struct {
	remark isa.Remark
	pc     uint64
}

func (m *Machine) remark(in *isa.Inst, r isa.Remark) {
	switch {
	case r.IsIllegal():
		m.diagnostics.illegal = r // a hook may yet handle it
	case !m.isWorthWarning(in, r):
	case r != isa.CSRWiredToZero:
		m.logRepeatedRemark(in, r)
	default:
		n := m.diagnostics.warned.add(warning{r.String(), uint64(in.CSR)})
		if n == 1 {
			m.logRemark(in, r)
		}
	}
}

// isWorthWarning leaves out, under the defaults of "rvsim run", what a guest with
// a handler does on purpose: probing for CSRs, testing privilege, switching the FPU
// lazily. If the handler ends the run instead, Crash gives the reason.
func (m *Machine) isWorthWarning(in *isa.Inst, r isa.Remark) bool {
	switch {
	case !m.settings.hart.Verbose || m.config.Log == nil:
		return false
	case m.explainsAll() || !m.hart.HasHandler(hart.Trap{Cause: hart.IllegalInstruction}):
		return true
	case r == isa.Undecoded:
		// Zeros are illegal by definition, and RV32's tests try RV64's shifts.
		return in.Raw != 0 && !isWideShift(in.Raw)
	}
	return r == isa.ExtensionOff || r == isa.RegisterAbsent || r == isa.SatpModeIgnored
}

func isWideShift(raw uint32) bool {
	const opcode, opImm = 0x7f, 0x13
	return raw&opcode == opImm && decode.Decode(raw, 64).Op != isa.Illegal
}

// explainsAll reports whether this is the flag form, or an override asks for verbose.
func (m *Machine) explainsAll() bool {
	all := &m.diagnostics.explainAll
	if !all.given {
		c := m.config
		c.Overrides = slices.Concat([]string{"verbose=F"}, c.Overrides)
		s, err := c.resolve()
		all.value, all.given = !c.hasRunDefaults() || err == nil && s.hart.Verbose, true
	}
	return all.value
}

// logRepeatedRemark warns of the instruction at the PC, unless it has done so often enough.
func (m *Machine) logRepeatedRemark(in *isa.Inst, r isa.Remark) {
	d, site := &m.diagnostics, remarkSite{r, m.cpu.PC}
	if site == d.settled {
		return
	}
	limit := 1
	if m.explainsAll() {
		limit = maxRepeats
	}
	n := d.warned.add(warning{r.String(), site.pc})
	if n <= limit {
		m.logRemark(in, r)
		return
	}
	d.settled = site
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
	case m.diagnostics.settled == remarkSite{r.illegal, r.pc}:
	case m.isWorthWarning(in, r.illegal):
		m.logRepeatedRemark(in, r.illegal)
	}
}
