// Package backtrace lists the calls that led to an instruction of a guest.
//
// It follows a program's DWARF call frame information, and reads the prologue of a
// function that has none. Guest memory and files are untrusted, so anything inconsistent
// in them just ends the list.
package backtrace

import (
	"fmt"
	"slices"

	"github.com/rvsim-project/rvsim/internal/attach/profile"
	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
)

// Machine is the guest whose stack is read.
type Machine interface {
	XLEN() int
	ReadMemory(va uint64, p []byte) error
}

// Registers are those that a walk up the stack needs.
type Registers = diagnose.Registers

const (
	maxFrames = 1 << 22
	// A long list is cut down to this many innermost and outermost calls.
	innerCalls, outerCalls = 24, 8
)

// A call is a frame, or several in a row with the same PC.
type call struct {
	number, repeats int
	pc              uint64
}

// lookup returns an address within the frame's current instruction. In a caller's frame
// that instruction is the call, which lies just before the PC.
func (c call) lookup() uint64 { return c.pc - uint64(min(c.number, 1)) }

// Lines returns the backtrace from start, innermost call first. It is empty if it would
// only repeat the PC and its symbol. Where programs overlap, the later one counts.
func Lines(m Machine, programs []*Program, start Registers) []string {
	return newWalker(m, programs).lines(start)
}

func (w *walker) lines(start Registers) []string {
	inner, outer, complete := w.calls(start)
	if len(inner) == 1 && inner[0].repeats == 0 && w.places(start.PC)[0].File == "" {
		return nil
	}
	lines := w.describe(inner)
	if len(outer) > 0 {
		last := inner[len(inner)-1]
		if skipped := outer[0].number - last.number - last.repeats - 1; skipped > 0 {
			lines = append(lines, "... "+plain.Plural(skipped, "more frame"))
		}
		lines = append(lines, w.describe(outer)...)
	}
	if !complete {
		lines = append(lines, "... and more")
	}
	return lines
}

func (w *walker) calls(r Registers) (inner, outer []call, complete bool) {
	inner = []call{{pc: r.PC}}
	last := &inner[0]
	for number := 1; number < maxFrames; number++ {
		var ok bool
		r, ok = w.caller(r, number == 1)
		switch {
		case !ok:
			return inner, outer, true
		case r.PC == last.pc && last.number > 0:
			last.repeats++
		case len(inner) < innerCalls:
			inner = append(inner, call{number: number, pc: r.PC})
			last = &inner[len(inner)-1]
		default:
			outer = append(slices.Delete(outer, 0, len(outer)/outerCalls), call{number: number, pc: r.PC})
			last = &outer[len(outer)-1]
		}
	}
	return inner, outer, false
}

func (w *walker) describe(calls []call) (lines []string) {
	for _, c := range calls {
		places := w.places(c.lookup())
		for i, place := range places {
			line := fmt.Sprintf("#%d %#x in %s", c.number, c.pc, place.Function)
			if place.File != "" {
				line += fmt.Sprintf(" at %s:%d", place.File, place.Line)
			}
			if i < len(places)-1 {
				line += " (inlined)"
			}
			lines = append(lines, line)
		}
		if c.repeats > 0 {
			lines = append(lines, "... the same "+plain.Plural(c.repeats, "more time"))
		}
	}
	// Lines can repeat, because a recursive function may be inlined in itself.
	return slices.Compact(lines)
}

// places returns the source places of the instruction at pc. The result is never empty.
func (w *walker) places(pc uint64) []profile.Place {
	if p := w.programAt(pc); p != nil {
		return p.source.Places(pc)
	}
	return []profile.Place{{Function: profile.Unknown}}
}
