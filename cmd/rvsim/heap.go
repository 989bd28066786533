package main

import (
	"os"
	"runtime"
	"runtime/debug"

	"github.com/rvsim-project/rvsim/internal/host/hostmem"
)

// tuneHeap waits for the first collection, which a small program never sees. A
// larger one keeps nearly all that it allocates, as translations, so it then
// gets fewer collections, and huge pages to grow into.
func tuneHeap() {
	if os.Getenv("GOGC") != "" {
		return
	}
	runtime.AddCleanup(new(*int), func(struct{}) {
		const gcPercent, room = 200, 32 << 20
		debug.SetGCPercent(gcPercent)
		if hostmem.HasRoom(4 * room) {
			hostmem.PreferHugeHeap(room)
		}
	}, struct{}{})
}
