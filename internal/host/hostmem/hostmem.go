// Package hostmem maps host memory outside the Go heap.
package hostmem

import (
	"runtime"
	"strings"
	"unsafe"
)

// Protection is what a mapping permits. Nothing is both writable and executable.
type Protection uint8

// The protections.
const (
	ReadWrite Protection = iota
	ReadExecute
)

// PreferHugeHeap asks for huge pages behind the next size bytes of the Go heap.
// The collector frees them untouched, and the advice stays with their addresses.
func PreferHugeHeap(size int) {
	var b strings.Builder // unlike make, it never clears its memory
	b.Grow(size)
	b.WriteByte(0)
	PreferHuge(unsafe.Slice(unsafe.StringData(b.String()), size), false)
	runtime.GC()
}
