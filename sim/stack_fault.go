package sim

// This file decides whether a trap that has already happened was caused by a stack overflow.

import (
	"bytes"
	"debug/elf"
	"fmt"
	"slices"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
)

// describeStackFault returns the words to add to a trap's description if a stack overflow
// caused the trap, and otherwise "".
func (m *Machine) describeStackFault(r *trapRecord) string {
	sp := m.address(r.sp)
	switch {
	case r.Interrupt || rootTable(r.mode, r.satp) != rootTable(m.Privilege(), m.cpu.Satp):
		// An interrupt is no fault, and another address space cannot be inspected.
	case m.isPushPastEnd(r, sp):
		return fmt.Sprintf(": the stack overflowed, as sp is %#x", sp)
	case m.hasOverwrittenCode(sp, r.pc):
		return fmt.Sprintf(": the stack overflowed into the program's code, as sp is %#x", sp)
	}
	return ""
}

// isPushPastEnd reports whether a store to the stack was refused just below memory that is in use.
func (m *Machine) isPushPastEnd(r *trapRecord, sp uint64) bool {
	in := decode.Decode(r.raw, m.XLEN())
	refused := r.Cause == hart.StoreAccessFault || r.Cause == hart.StorePageFault
	if !refused || in.Rs1 != isa.SP && in.Rs1 != isa.FP || r.Value-sp >= maxStackDistance {
		return false
	}
	if r.denial != isa.NoMemory && r.denial != isa.PageNotMapped && r.denial != isa.PMPForbids {
		return false
	}
	for va := r.Value + state.PageSize; va-r.Value <= maxStackDistance; va += state.PageSize {
		if pa, ok := m.hart.MMU().Probe(va); ok && m.mem.IsWritten(pa) {
			return true
		}
	}
	return false
}

// hasOverwrittenCode reports whether sp has come down into the program's code, and
// the bytes just above it are no longer those of the file.
func (m *Machine) hasOverwrittenCode(sp, pc uint64) bool {
	return slices.ContainsFunc(m.segments(), func(s elfload.Segment) bool {
		from, to := max(sp, s.VAddr), min(sp+state.PageSize, s.VAddr+uint64(len(s.Data)))
		if s.Flags&elf.PF_X == 0 || from >= to || s.Flags&elf.PF_W != 0 && from > m.endOfCode(s, pc) {
			return false
		}
		now := make([]byte, to-from)
		err := m.ReadMemory(from, now)
		return err == nil && !bytes.Equal(now, s.Data[from-s.VAddr:to-s.VAddr])
	})
}

// endOfCode estimates where the code ends in a segment that also holds data. Without function
// symbols, only the entry point and the PC are known to be code.
func (m *Machine) endOfCode(s elfload.Segment, pc uint64) uint64 {
	f := m.config.VariantFor
	if functions := f.Symbols.Functions(); len(functions) > 0 {
		last := functions[len(functions)-1]
		return last.Addr + last.Size
	}
	if pc-s.VAddr < uint64(len(s.Data)) {
		return max(f.Entry, pc)
	}
	return f.Entry
}
