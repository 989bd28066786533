// Package hostmem maps host memory outside the Go heap.
package hostmem

import (
	"runtime"
	"strings"
	"unsafe"
)

// Protection is what a mapping permits. Nothing is both writable and executable.
type Protection uint8

// These are the protections.
const (
	ReadWrite Protection = iota
	ReadExecute
)

// PreferHugeHeap asks for huge pages behind the next size bytes of the Go heap. It
// allocates that much, gives the advice, and has the collector free the bytes untouched.
// The advice stays with their addresses.
func PreferHugeHeap(size int) {
	// Unlike make, a Builder does not clear its memory, which would touch it.
	var b strings.Builder
	b.Grow(size)
	b.WriteByte(0)
	PreferHuge(unsafe.Slice(unsafe.StringData(b.String()), size), false)
	runtime.GC()
}
