package trace

import (
	"strconv"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/hart"
)

// These prefixes start the lines for events. Each such line names its instruction, so it makes
// sense without the instruction's own line. It has neither the processor's name nor an arrow,
// because parsers of riscvOVPsim's traces recognize instructions and register changes by
// those.
const (
	memoryEvent = "Info (TRACE_MEM) "
	csrEvent    = "Info (TRACE_CSR) "
	trapEvent   = "Info (TRACE_TRAP) "
)

// beginEvent appends the prefix of an event's line, then the number and address of its
// instruction.
func (t *Tracer) beginEvent(b []byte, kind string, s *Step) []byte {
	return append(appendNumber(append(b, kind...), s.Number), t.texts.find(positionOf(s).instruction).place...)
}

func (t *Tracer) appendAccesses(b []byte, s *Step) []byte {
	for _, a := range s.Accesses {
		verb := "load "
		if a.Store {
			verb = "store "
		}
		b = appendHex(append(t.beginEvent(b, memoryEvent, s), verb...), a.Value, 8*a.Size)
		b = appendAddress(append(b, " at "...), a.Address)
		if a.Physical != a.Address {
			b = appendAddress(append(b, ", physical "...), a.Physical)
		}
		b = append(b, '\n')
	}
	return b
}

func (t *Tracer) appendCSRAccesses(b []byte, s *Step) []byte {
	for _, a := range s.CSRAccesses {
		if a.Read {
			b = t.appendCSREvent(b, s, "read ", a.Number, a.Old)
		}
		if a.Written {
			b = t.appendCSREvent(b, s, "write ", a.Number, a.New)
		}
	}
	return b
}

func (t *Tracer) appendCSREvent(b []byte, s *Step, verb string, n csr.Number, v uint64) []byte {
	b = append(append(t.beginEvent(b, csrEvent, s), verb...), t.names.of(CSR0+Register(n))...)
	return append(appendHex(append(b, ' '), v, t.xlen), '\n')
}

// appendInterrupt reports the interrupt that led to s.
func (t *Tracer) appendInterrupt(b []byte, s *Step) []byte {
	i := s.Interrupt
	b = appendPlace(appendNumber(append(b, trapEvent...), s.Number), t.m, i.PC)
	return appendDestination(appendCause(b, i.Trap), i.Privilege, s.Privilege, s.PC)
}

// appendTransfer reports an exception, a return or another change of mode.
func (t *Tracer) appendTransfer(b []byte, s *Step) []byte {
	switch {
	case s.Exception != nil:
		b = appendCause(t.beginEvent(b, trapEvent, s), *s.Exception)
		b = appendAddress(append(b, ", tval "...), s.Exception.Value)
	case s.Returned:
		b = append(t.beginEvent(b, trapEvent, s), "return"...)
	case s.NextPrivilege != s.Privilege:
		b = append(t.beginEvent(b, trapEvent, s), "mode change"...)
	default:
		return b
	}
	return appendDestination(b, s.Privilege, s.NextPrivilege, s.NextPC)
}

func appendCause(b []byte, trap hart.Trap) []byte {
	return strconv.AppendUint(append(append(b, trap.String()...), ", cause "...), uint64(trap.Cause), 10)
}

func appendDestination(b []byte, from, to csr.Privilege, pc uint64) []byte {
	b = append(append(b, "; "...), from.String()...)
	b = append(append(b, " to "...), to.String()...)
	return append(appendAddress(append(b, " at "...), pc), '\n')
}

func appendAddress(b []byte, addr uint64) []byte {
	return strconv.AppendUint(append(b, "0x"...), addr, 16)
}
