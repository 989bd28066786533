package mem

// The first touch of a huge page on the host costs far less than that of its 512 small
// pages, above all in a virtual machine. This file asks for huge pages where a guest is
// filling memory. A chunk is an aligned range of the size of a huge page.

import (
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/host/hostmem"
)

const (
	hugeSize = 2 << 20
	// Once a guest has written denseBytes in all, each new chunk gets a huge page. A chunk
	// that is already in use gets one when denseBytes of it have been written.
	denseBytes = 256 << 10
	// Whatever the guest does, huge pages take at most hugeAllowance plus twice the memory written.
	hugeAllowance = 16 << 20
)

// hugePages counts the written pages in each of the host's aligned chunks.
type hugePages struct {
	// written holds the count for each chunk, or -1 once the chunk is a huge page.
	written map[uintptr]int
	// bytes is the total size of the huge pages.
	bytes uint64
}

// noteFirstWrite is called before a page of the flat window is first touched.
func (m *Memory) noteFirstWrite(frame uint64) {
	h, ram := &m.huge, m.layout.RAM
	host := uintptr(unsafe.Pointer(&ram[frame]))
	chunk, start := host/hugeSize, int64(frame)-int64(host%hugeSize)
	pages := h.written[chunk]
	if pages < 0 || start < 0 || start+hugeSize > int64(len(ram)) {
		return
	}
	h.written[chunk]++
	wanted := pages == 0 && m.written >= denseBytes || pages == denseBytes/pageSize
	if wanted && h.bytes+hugeSize <= 2*m.written+hugeAllowance {
		hostmem.PreferHuge(ram[start:][:hugeSize], pages > 0)
		h.written[chunk], h.bytes = -1, h.bytes+hugeSize
	}
}
