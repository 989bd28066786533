package sim

// This file looks at a guest's first store to each page, which every engine leaves
// to the hart. So it finds stray stores at no cost to the others.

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

func (m *Machine) checkFirstStore(pa uint64) error {
	if rootTable(m.Privilege(), m.cpu.Satp) != 0 || m.cpu.Mstatus&state.MPRV != 0 {
		return nil // an operating system guards its own pages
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

// segments returns those of the main program.
func (m *Machine) segments() []elfload.Segment {
	if f := m.config.VariantFor; f != nil && !f.Movable {
		return f.Segments
	}
	return nil
}

// isInProgram reports whether a segment, zeros included, lies in the page of an address.
func (m *Machine) isInProgram(addr uint64) bool {
	page := addr &^ (state.PageSize - 1)
	return slices.ContainsFunc(m.segments(), func(s elfload.Segment) bool {
		return s.MemSize > 0 && s.VAddr < page+state.PageSize && page < s.VAddr+s.MemSize
	})
}

func (m *Machine) warnOfNull(pa, sp uint64) {
	if stackIsThere := sp != 0 && sp <= state.PageSize; stackIsThere || m.isInProgram(0) {
		return
	}
	m.log(trace.Warning, "NULL_STORE", "store through a null pointer at %s: the address is %#x, where nothing is loaded",
		m.describePC(m.cpu.PC), pa)
}

// noteBoardDevice tells a device from a heap or a stack that has grown that far.
func (m *Machine) noteBoardDevice(pa uint64, device string) {
	if m.isInProgram(pa) || m.mem.IsWritten(pa-state.PageSize) || m.mem.IsWritten(pa+state.PageSize) || m.cpu.PC < board.RAMBase {
		return
	}
	m.diagnostics.boardDevice = device
	if device == board.UARTName { // the program's output is lost, and it may wait for the UART for ever
		m.log(trace.Warning, "NO_BOARD", "the store at %s goes to %#x, which is plain memory here; for a UART there, try --board virt",
			m.describePC(m.cpu.PC), pa)
	}
}

// refuseStore ends the run at a store that memory has refused.
func (m *Machine) refuseStore(err error) {
	var here trapRecord
	m.recordHart(&here)
	if overflow, ok := errors.AsType[*stackOverflow](err); ok {
		trap := hart.Trap{Cause: hart.StoreAccessFault, Value: overflow.address}
		first, text := &here, m.describeOverflow(overflow.how)
		if last := m.handledTrap(); last != nil && here.count-last.count < horizon {
			first = m.history.enclosing(last)
			text = m.describeChain(first, last) + "; then " + text
			overflow.advice = m.adviseOn(first, last)
		}
		m.crash(trap, first, text, "", overflow.advice)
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
