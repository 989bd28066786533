package mem

// A huge page of the host costs far less to touch than its 512 small ones, above
// all in a virtual machine. This file asks for them where a guest is filling memory.

import (
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/host/hostmem"
)

const (
	hugeSize = 2 << 20
	// A guest gets huge pages once it has written this much, and a chunk that
	// was begun before then gets one when it holds as much.
	denseBytes = 256 << 10
	// hugeCredit and twice what is written bound them, whatever the guest's pattern.
	hugeCredit = 16 << 20
)

// hugePages counts the written pages in each of the host's aligned chunks.
type hugePages struct {
	written map[uintptr]int // -1 once the chunk is huge
	bytes   uint64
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
	if wanted && h.bytes+hugeSize <= 2*m.written+hugeCredit {
		hostmem.PreferHuge(ram[start:][:hugeSize], pages > 0)
		h.written[chunk], h.bytes = -1, h.bytes+hugeSize
	}
}
