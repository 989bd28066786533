package sim

// This file checks the guest's first store to each page, for a null pointer, a missing board
// or a stack overflow. Every engine leaves such a store to the hart anyway, so the checks do
// not slow down other stores.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/attach/board"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/mem"
	"github.com/rvsim-project/rvsim/trace"
)

// checkFirstStore is called before a store to a page that was never written. An error refuses
// the store, and the hart then passes it to endAtRefusedStore.
func (m *Machine) checkFirstStore(pa uint64) error {
	if rootTable(m.Privilege(), m.cpu.Satp) != 0 || m.cpu.Mstatus&state.MPRV != 0 {
		return nil // An operating system guards its own pages.
	}
	sp := m.hart.Get(isa.SP)
	switch device := board.DeviceAt(pa); {
	case pa < state.PageSize:
		m.warnOfNull(pa, sp)
	case device != "" && m.board == nil:
		m.noteBoardDevice(pa, device)
	}
	return m.followStack(pa, sp)
}

// segments returns the segments of the main program, or nil if their addresses are not known.
func (m *Machine) segments() []elfload.Segment {
	if f := m.config.VariantFor; f != nil && !f.Movable {
		return f.Segments
	}
	return nil
}

// isInProgram reports whether any part of a segment, even its zero-filled part, lies in the
// same page as addr.
func (m *Machine) isInProgram(addr uint64) bool {
	page := addr &^ (state.PageSize - 1)
	return slices.ContainsFunc(m.segments(), func(s elfload.Segment) bool {
		return s.MemSize > 0 && s.VAddr < page+state.PageSize && page < s.VAddr+s.MemSize
	})
}

// warnOfNull warns of a store to the first page, unless the stack or the program is there.
func (m *Machine) warnOfNull(pa, sp uint64) {
	if stackIsThere := sp != 0 && sp <= state.PageSize; stackIsThere || m.isInProgram(0) {
		return
	}
	m.log(trace.Warning, "NULL_STORE", "store through a null pointer at %s: the address is %#x, where nothing is loaded",
		m.describePC(m.cpu.PC), pa)
}

// noteBoardDevice notes that a program without a board has stored to the address of one of the
// board's devices. A written page next to it suggests a heap or a stack that has grown that
// far, so such a store is ignored.
func (m *Machine) noteBoardDevice(pa uint64, device string) {
	if m.isInProgram(pa) || m.mem.IsWritten(pa-state.PageSize) || m.mem.IsWritten(pa+state.PageSize) || m.cpu.PC < board.RAMBase {
		return
	}
	m.diagnostics.boardDevice = device
	if device == board.UARTName {
		// The program's output is lost, and it may wait for the UART for ever.
		m.log(trace.Warning, "NO_BOARD", "the store at %s goes to %#x, which is plain memory here; for a UART there, try --board virt",
			m.describePC(m.cpu.PC), pa)
	}
}

// endAtRefusedStore ends the run at a store that memory has refused. A stack overflow ends it
// with Fault, and any other error with Failed.
func (m *Machine) endAtRefusedStore(err error) {
	var here trapRecord
	m.recordRegisters(&here)
	if overflow, ok := errors.AsType[*stackOverflow](err); ok {
		trap := hart.Trap{Cause: hart.StoreAccessFault, Value: overflow.address}
		first, text := &here, m.describeOverflow(overflow.how)
		if last := m.handledTrap(); last != nil && here.number-last.number < maxCauseDistance {
			first = m.history.enclosing(last)
			text = m.describeChain(first, last) + "; then " + text
			overflow.advice = m.adviseOn(first, last)
		}
		m.endWithCrash(trap, first, text, "", overflow.advice)
		return
	}
	if errors.Is(err, mem.ErrLimit) {
		if m.stack.deepest.written > m.mem.Written()/2 {
			err = fmt.Errorf("%s: %w", m.describeOverflow("has taken most of memory"), err)
		}
		m.history.crash = m.crashAt(&here, err.Error())
	}
	m.Fail(err)
}
