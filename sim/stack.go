package sim

// This file recognizes a stack overflow while the stack grows. Nothing says how large a bare
// program's stack may be, and many stacks outgrow what their linker script says and do no
// harm. So a run ends only when its stack has grown far beyond any likely size, or has
// destroyed the program's data.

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
	// maxFrame is the largest stack frame. If sp moves further, the guest has changed to
	// another stack.
	maxFrame = 64 << 20

	// The next three limits apply unless the caller has given a memory limit.
	//
	// maxStackWritten bounds the bytes written by a stack for which the program has reserved
	// no space.
	maxStackWritten = 384 << 20
	// maxStackDepth bounds how far sp may fall, since large frames may write little.
	maxStackDepth = 3 << 30
	// maxPastData bounds the bytes that a stack writes after it has run through the program's
	// data.
	maxPastData = 16 << 20

	// maxStackDistance is how far from sp a faulting address may be, for the fault to be
	// blamed on the stack.
	maxStackDistance = 64 << 10
)

// A stackGrowth follows one stack as it grows into pages that were never written.
type stackGrowth struct {
	// top is the first value of sp that was seen, and low is the lowest.
	top, low uint64
	// step is the amount by which low last fell.
	step uint64
	// written is the size in bytes of the new pages that the stack has written.
	written uint64
	// writtenAtData is what written was when the stack had run through a segment. It is 0 if
	// the stack has not done so.
	writtenAtData uint64
}

// stackMonitor follows two stacks: the one that has written most, and the latest other one,
// which may overtake it.
type stackMonitor struct {
	deepest, other stackGrowth
	// givenLimit is Config.MemoryLimit as the caller gave it, before any default.
	givenLimit uint64
}

// continuesAt reports whether sp still points into this stack.
func (g *stackGrowth) continuesAt(sp uint64) bool {
	return g.written > 0 && sp <= g.top+state.PageSize && (sp >= g.low || g.low-sp <= maxFrame)
}

// stackOverflow is the error that refuses a store.
type stackOverflow struct {
	address     uint64
	how, advice string
}

func (o *stackOverflow) Error() string { return "the stack " + o.how }

// followStack is called before the first store to the page of pa. It returns a *stackOverflow
// if the store belongs to a stack that has overflowed.
func (m *Machine) followStack(pa, sp uint64) error {
	if pa+state.PageSize < sp || pa > sp+maxFrame {
		return nil
	}
	s := &m.stack
	g := &s.deepest
	if !g.continuesAt(sp) {
		g = &s.other
	}
	if !g.continuesAt(sp) {
		*g = stackGrowth{top: sp, low: sp}
	}
	if pa > g.top+state.PageSize {
		return nil
	}
	g.written += state.PageSize
	if sp < g.low {
		if g.writtenAtData == 0 && m.runsThroughSegment(g, sp) {
			g.writtenAtData = g.written
		}
		g.low, g.step = sp, g.low-sp
	}
	overflow := m.checkOverflow(g, pa)
	if s.other.written > s.deepest.written {
		s.deepest, s.other = s.other, s.deepest
	}
	if overflow == nil {
		return nil
	}
	overflow.address = pa
	return overflow
}

// runsThroughSegment reports whether a stack that now falls to sp has overwritten a whole
// segment. If the stack had not yet come close to the segment, the guest has only changed to
// another stack.
func (m *Machine) runsThroughSegment(g *stackGrowth, sp uint64) bool {
	return slices.ContainsFunc(m.segments(), func(s elfload.Segment) bool {
		end := s.VAddr + s.MemSize
		if s.MemSize == 0 || end > g.top || g.low < s.VAddr || sp >= s.VAddr {
			return false
		}
		return g.low <= end+g.step+state.PageSize || m.mem.IsWritten(g.low-2*state.PageSize)
	})
}

// checkOverflow returns nil unless a stack that is about to write at pa has overflowed.
func (m *Machine) checkOverflow(g *stackGrowth, pa uint64) *stackOverflow {
	isCodeBelow := func(s elfload.Segment) bool {
		return s.Flags&elf.PF_X != 0 && pa-(s.VAddr+s.MemSize) < 2*state.PageSize
	}
	grown := func() string { return "has grown by " + plain.Count((g.top-g.low)>>10) + " KiB" }
	hasDefaultLimits := m.stack.givenLimit == 0
	switch {
	case g.writtenAtData != 0 && (hasDefaultLimits && g.written-g.writtenAtData >= maxPastData || slices.ContainsFunc(m.segments(), isCodeBelow)):
		return &stackOverflow{how: grown() + ", through the program's data"}
	case !hasDefaultLimits || m.board != nil:
		// The caller's memory limit, or the end of the board's RAM, bounds the stack instead.
	case g.top-g.low >= maxStackDepth || g.written >= maxStackWritten && !m.hasReservedSpace(g):
		return &stackOverflow{how: grown(), advice: "--memorylimit 4G if it is meant to be so deep"}
	}
	return nil
}

// hasReservedSpace reports whether a stack starts in one of the program's segments or close
// above one, as a stack from a linker script or from malloc does. Such a stack may use all the
// space down to the start of that segment.
func (m *Machine) hasReservedSpace(g *stackGrowth) bool {
	const maxReserved = 1 << 30
	return slices.ContainsFunc(m.segments(), func(s elfload.Segment) bool {
		return s.MemSize > 0 && s.VAddr <= g.low && g.top-s.VAddr <= s.MemSize+maxReserved
	})
}

func (m *Machine) describeOverflow(how string) string {
	return fmt.Sprintf("the stack overflowed at %s: sp is %#x, and the stack %s", m.describePC(m.cpu.PC), m.hart.Get(isa.SP), how)
}
