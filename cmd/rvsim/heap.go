package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/rvsim-project/rvsim/internal/host/hostmem"
)

// tuneHeap tunes the garbage collector after the first collection, which a small
// guest never causes. With a larger guest, nearly all that is allocated stays alive
// as translations. So the heap is then collected less often, and gets huge pages to
// grow into.
func tuneHeap() {
	if os.Getenv("GOGC") != "" {
		return
	}
	runtime.AddCleanup(new(*int), func(struct{}) {
		const gcPercent, hugeHeapSize = 200, 32 << 20
		debug.SetGCPercent(gcPercent)
		if hostmem.HasRoom(4 * hugeHeapSize) {
			hostmem.PreferHugeHeap(hugeHeapSize)
		}
	}, struct{}{})
}
