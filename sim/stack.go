package sim

// This file recognizes a stack overflow. Nothing says how large a bare program's
// stack may be, and many outgrow what their linker script says and do no harm. So a
// run ends only when its stack is far past saving.

import (
	"debug/elf"
	"fmt"
	"slices"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
)

const (
	maxFrame = 64 << 20 // sp moves further only when it changes to another stack

	// These three apply unless the memory limit is given.
	maxStackWritten = 384 << 20 // by a stack for which the program has set no room aside
	maxStackDepth   = 3 << 30   // large frames may write little
	maxPastData     = 16 << 20  // written after it has run through the program's data

	// nearby is how far from sp an address may be for a fault there to be the stack's.
	nearby = 64 << 10
)

// A descent is one stack's growth into pages that were never written.
type descent struct {
	top, low      uint64 // values of sp
	step          uint64 // by which low last fell
	written       uint64 // bytes of pages
	writtenAtData uint64 // when it had run through a segment; 0 if it has not
}

// stack follows the deepest stack, and the latest other one, which may overtake it.
type stack struct {
	deepest, other descent
	givenLimit     uint64 // Config.MemoryLimit as the caller gave it
}

func (d *descent) continuesAt(sp uint64) bool {
	return d.written > 0 && sp <= d.top+state.PageSize && (sp >= d.low || d.low-sp <= maxFrame)
}

// stackOverflow is the error that refuses a store.
type stackOverflow struct {
	address     uint64
	how, advice string
}

func (o *stackOverflow) Error() string { return "the stack " + o.how }

// followStack is called before the first store to the page of pa.
func (m *Machine) followStack(pa, sp uint64) error {
	if pa+state.PageSize < sp || pa > sp+maxFrame {
		return nil
	}
	s := &m.stack
	d := &s.deepest
	if !d.continuesAt(sp) {
		d = &s.other
	}
	if !d.continuesAt(sp) {
		*d = descent{top: sp, low: sp}
	}
	if pa > d.top+state.PageSize {
		return nil
	}
	d.written += state.PageSize
	if sp < d.low {
		if d.writtenAtData == 0 && m.runsThroughSegment(d, sp) {
			d.writtenAtData = d.written
		}
		d.low, d.step = sp, d.low-sp
	}
	overflow := m.judgeStack(d, pa)
	if s.other.written > s.deepest.written {
		s.deepest, s.other = s.other, s.deepest
	}
	if overflow == nil {
		return nil
	}
	overflow.address = pa
	return overflow
}

// runsThroughSegment reports whether a stack that falls to sp has overwritten a whole
// segment. If it had not yet come close, the guest has just changed to another stack.
func (m *Machine) runsThroughSegment(d *descent, sp uint64) bool {
	return slices.ContainsFunc(m.segments(), func(s elfload.Segment) bool {
		end := s.VAddr + s.MemSize
		if s.MemSize == 0 || end > d.top || d.low < s.VAddr || sp >= s.VAddr {
			return false
		}
		return d.low <= end+d.step+state.PageSize || m.mem.IsWritten(d.low-2*state.PageSize)
	})
}

func (m *Machine) judgeStack(d *descent, pa uint64) *stackOverflow {
	isCodeBelow := func(s elfload.Segment) bool {
		return s.Flags&elf.PF_X != 0 && pa-(s.VAddr+s.MemSize) < 2*state.PageSize
	}
	grown := func() string { return "has grown by " + plain.Count((d.top-d.low)>>10) + " KiB" }
	limited := m.stack.givenLimit == 0
	switch {
	case d.writtenAtData != 0 && (limited && d.written-d.writtenAtData >= maxPastData || slices.ContainsFunc(m.segments(), isCodeBelow)):
		return &stackOverflow{how: grown() + ", through the program's data"}
	case !limited || m.board != nil: // the board's stack ends with its RAM
	case d.top-d.low >= maxStackDepth || d.written >= maxStackWritten && !m.hasRoomSetAside(d):
		return &stackOverflow{how: grown(), advice: "--memorylimit 4G if it is meant to be so deep"}
	}
	return nil
}

// hasRoomSetAside reports whether a stack starts in one of the program's segments or
// close above it, as by a linker script or malloc. It may use all the room down to there.
func (m *Machine) hasRoomSetAside(d *descent) bool {
	const maxRoom = 1 << 30
	return slices.ContainsFunc(m.segments(), func(s elfload.Segment) bool {
		return s.MemSize > 0 && s.VAddr <= d.low && d.top-s.VAddr <= s.MemSize+maxRoom
	})
}

func (m *Machine) describeOverflow(how string) string {
	return fmt.Sprintf("the stack overflowed at %s: sp is %#x, and the stack %s", m.describePC(m.cpu.PC), m.hart.Get(isa.SP), how)
}
