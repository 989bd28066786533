package sim

// This file puts traps into words.

import (
	"fmt"
	"strings"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
)

// describeTrap names a trap and its PC, and gives the reason for it if that is known.
func (m *Machine) describeTrap(r *trapRecord) string {
	text := fmt.Sprintf("%s at %s", r.Trap, m.describePC(r.pc))
	switch {
	case r.unwritten:
		text += ": nothing was loaded or stored there"
	case r.IsFault():
		text += fmt.Sprintf(": the address is %#x", r.Value)
		if denial := m.denialOf(r); denial != isa.NotDenied && m.config.hasRunDefaults() {
			text += ", and " + denial.String()
		}
	case r.unserved != "":
		text += ": " + r.unserved
	case r.illegal != isa.NoRemark:
		text += fmt.Sprintf(": %s: %s", m.disassemble(r), r.illegal)
	}
	if m.config.hasRunDefaults() {
		text += m.describeStackFault(r)
	}
	return text
}

// denialOf returns why a trap's access was denied. A misaligned access was never translated,
// so the denial in its record belongs to an earlier access.
func (m *Machine) denialOf(r *trapRecord) isa.Denial {
	if r.Cause == hart.InstructionMisaligned || r.Cause == hart.LoadMisaligned || r.Cause == hart.StoreMisaligned {
		return isa.NotDenied
	}
	return r.denial
}

// trapChain returns the traps that a message should name: the first cause, the first trap
// within its handler, and the last trap. It leaves out repeats.
func (m *Machine) trapChain(first, last *trapRecord) []*trapRecord {
	chain := []*trapRecord{first}
	if h := &m.history; h.secondWithin == first.number && !h.second.repeats(first) && !h.second.repeats(last) {
		chain = append(chain, &h.second)
	}
	if !last.repeats(first) {
		chain = append(chain, last)
	}
	return chain
}

func (m *Machine) describeChain(first, last *trapRecord) string {
	var parts []string
	for _, r := range m.trapChain(first, last) {
		parts = append(parts, m.describeTrap(r))
	}
	return strings.Join(parts, "; then ")
}

func (m *Machine) disassemble(r *trapRecord) []byte {
	if !r.fetched {
		return []byte("(not fetched)")
	}
	return decode.AppendText(nil, r.raw, r.pc, m.XLEN())
}

func (m *Machine) describePC(pc uint64) string {
	name, offset, ok := m.SymbolAt(pc)
	switch {
	case !ok:
		return fmt.Sprintf("pc %#x", pc)
	case offset == 0:
		return fmt.Sprintf("pc %#x (%s)", pc, name)
	}
	return fmt.Sprintf("pc %#x (%s+%#x)", pc, name, offset)
}
