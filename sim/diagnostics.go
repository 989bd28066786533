package sim

import (
	"fmt"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/trace"
)

// maxWarnedOnce bounds the memory that a guest can fill with once-only warnings.
const maxWarnedOnce = 1 << 16

// diagnostics is what the machine remembers in order to explain traps.
type diagnostics struct {
	illegal isa.Remark // why the last illegal instruction was
	warned  map[warning]bool
}

type warning struct {
	id      string
	subject uint64
}

// firstTime reports whether a once-only warning is still due.
func (d *diagnostics) firstTime(w warning) bool {
	if d.warned[w] || len(d.warned) >= maxWarnedOnce {
		return false
	}
	if d.warned == nil {
		d.warned = map[warning]bool{}
	}
	d.warned[w] = true
	return true
}

func (m *Machine) remark(in *isa.Inst, r isa.Remark) {
	switch {
	case r.IsIllegal():
		m.diagnostics.illegal = r // a hook may yet handle it
	case r != isa.CSRWiredToZero || m.diagnostics.firstTime(warning{r.ID(), uint64(in.CSR)}):
		m.logRemark(in, r)
	}
}

func (m *Machine) logRemark(in *isa.Inst, r isa.Remark) {
	if m.settings.hart.Verbose && m.config.Log != nil {
		m.log(trace.Warning, r.ID(), "CPU '%s' 0x%08x %s: %s", CPUName, m.cpu.PC, m.disassemble(in), r)
	}
}

// warnOfTrap explains an exception that the guest is about to handle.
func (m *Machine) warnOfTrap(t hart.Trap, in *isa.Inst, unwritten bool) {
	switch {
	case unwritten:
		if m.diagnostics.firstTime(warning{"PC_FIX", m.cpu.PC}) {
			m.log(trace.Warning, "PC_FIX", "Processor '%s' executing at uninitialized address %#x: %s", CPUName, m.cpu.PC, m.disassemble(in))
		}
	case t.Cause == hart.IllegalInstruction:
		m.logRemark(in, m.diagnostics.illegal)
	}
}

// describeTrap names a trap's cause, its PC and its symbol.
func (m *Machine) describeTrap(t hart.Trap, in *isa.Inst, unwritten bool) string {
	switch where := m.describePC(); {
	case unwritten:
		return fmt.Sprintf("%s at %s: nothing was loaded or stored there", t, where)
	case t.IsFault():
		return fmt.Sprintf("%s at %s: the address is %#x", t, where, t.Value)
	case !t.Interrupt && t.Cause == hart.IllegalInstruction:
		return fmt.Sprintf("%s at %s: %s: %s", t, where, m.disassemble(in), m.diagnostics.illegal)
	default:
		return fmt.Sprintf("%s at %s", t, where)
	}
}

// logFault explains a trap that ends the run.
func (m *Machine) logFault(description string, in *isa.Inst, unwritten bool) {
	if m.needsHandler() {
		m.log(trace.Error, "TRAP", "%s; the program has no trap handler", description)
		return
	}
	m.log(trace.Exception, "PC_PRX", "Processor '%s' %#x: %s", CPUName, m.cpu.PC, m.disassemble(in))
	const advice = "To let the program handle this, use --override " + CPUName + "/simulateexceptions=T"
	if unwritten {
		m.log(trace.Exception, "PC_FIX", "Executing at uninitialized address %#x", m.cpu.PC)
		m.log(trace.Exception, "PC_FUM", advice)
	} else {
		m.log(trace.Exception, "PC_FAULT", "%s. %s", description, advice)
	}
}

func (m *Machine) disassemble(in *isa.Inst) []byte {
	if in == nil {
		return []byte("(not fetched)")
	}
	return decode.AppendText(nil, in.Raw, m.cpu.PC, m.XLEN())
}

func (m *Machine) describePC() string {
	name, offset, ok := m.SymbolAt(m.cpu.PC)
	switch {
	case !ok:
		return fmt.Sprintf("pc %#x", m.cpu.PC)
	case offset == 0:
		return fmt.Sprintf("pc %#x (%s)", m.cpu.PC, name)
	}
	return fmt.Sprintf("pc %#x (%s+%#x)", m.cpu.PC, name, offset)
}
