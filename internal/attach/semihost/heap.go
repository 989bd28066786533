package semihost

import "math"

// heap is the memory that brk and sbrk hand out. It has no limit of its own, because
// memory costs nothing until it is written.
type heap struct {
	start, end uint64
	// highest is the largest end so far. The memory below it may have been used.
	highest uint64
}

func (h *Host) resetHeap() {
	start, ok := h.m.Symbol("_end")
	if !ok {
		start = h.config.Program.end
	}
	h.heap.start = h.config.Program.firstFreePage(start) & h.virtual.top()
	h.heap.end = h.heap.start
}

// setBreak moves the end of the heap. Memory that the heap had given back
// returns as zeros, which calloc relies on.
func (h *Host) setBreak(end uint64) {
	// A heap may be so large that it spans the stack or a segment. Those stay intact.
	limit := h.config.Program.nextSegment(h.heap.start)
	if stack := h.m.X(sp); stack >= h.heap.start {
		limit = min(limit, stack)
	}
	if used := min(end, h.heap.highest, limit); used > h.heap.end {
		h.m.ZeroMemory(h.heap.end, used-h.heap.end)
	}
	h.heap.end, h.heap.highest = end, max(end, h.heap.highest)
}

func (h *Host) sbrk(a *arguments) (int64, error) {
	old, increment := h.heap.end, a.long()
	end := (old + uint64(increment)) & a.mem.top()
	if wrapped := (end < old) != (increment < 0); wrapped || end < h.heap.start {
		return 0, eNOMEM
	}
	h.setBreak(end)
	return int64(old), nil
}

// brk returns the break, which is unchanged if the request was invalid.
func (h *Host) brk(a *arguments) (int64, error) {
	end := a.word()
	// libgloss's sbrk does not notice when a negative increment wraps past 0.
	wrapped := end > h.heap.end && a.mem.signed(end-h.heap.end) < 0 && h.usesLibgloss()
	if end >= h.heap.start && end != 0 && !wrapped {
		h.setBreak(end)
	}
	return int64(h.heap.end), nil
}

// firstFreePage returns the first page boundary from addr that is in no segment.
// A linker script may put the stack after _end.
func (p *Program) firstFreePage(addr uint64) uint64 {
	const page = 4096
	roundUp := func(addr uint64) uint64 { return (addr + page - 1) &^ (page - 1) }
	addr = roundUp(addr)
	for _, s := range p.extents {
		if addr-s.addr < s.size {
			addr = roundUp(s.addr + s.size)
		}
	}
	return addr
}

// nextSegment returns the address of the first segment at or above addr.
func (p *Program) nextSegment(addr uint64) uint64 {
	for _, s := range p.extents {
		if s.addr >= addr {
			return s.addr
		}
	}
	return math.MaxUint64
}
