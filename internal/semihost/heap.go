package semihost

// The heap has no limit of its own: memory costs nothing until it is written.

func (h *Host) resetHeap() {
	const page = 4096
	end, ok := h.m.Symbol("_end")
	if !ok {
		end = h.config.Program.end
	}
	h.heapStart = (end + page - 1) &^ (page - 1) & h.virtual.top()
	h.heapEnd = h.heapStart
}

func (h *Host) sbrk(a *arguments) (int64, error) {
	old, increment := h.heapEnd, a.long()
	end := (old + uint64(increment)) & a.mem.top()
	if wrapped := (end < old) != (increment < 0); wrapped {
		return 0, eNOMEM
	}
	h.heapEnd = end
	return int64(old), nil
}

// brk returns the break, which is unchanged if the request was invalid.
func (h *Host) brk(a *arguments) (int64, error) {
	if end := a.word(); end >= h.heapStart && end != 0 {
		h.heapEnd = end
	}
	return int64(h.heapEnd), nil
}
