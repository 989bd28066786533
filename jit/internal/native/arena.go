package native

import (
	"errors"
	"math/bits"
	"os"
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/host/hostmem"
)

const arenaSize = 64 << 20

// CodeAlignment divides the address of every region's code.
const CodeAlignment = 64

// ErrFull means that there is no room for more code until all of it is freed.
var ErrFull = errors.New("the arena for native code is full")

// An arena is executable memory. A page is writable only while Go writes to it.
type arena struct {
	memory []byte
	// The first reserved bytes hold the stubs, and those from top on have never been allocated.
	reserved, top int
	// free lists the offsets of released pieces, by size class.
	free map[int][]int
	// live counts the pieces that have not been released.
	live int
}

func newArena() (*arena, error) {
	memory, err := hostmem.Map(arenaSize)
	return &arena{memory: memory, free: map[int][]int{}}, err
}

func (a *arena) addressOf(offset int) uintptr { return uintptr(unsafe.Pointer(&a.memory[offset])) }

// reserve sets the start of an empty arena aside for good.
func (a *arena) reserve(size int) {
	a.reserved = sizeClass(size)
	a.top = a.reserved
}

// sizeClass rounds a size up to one of four between each power of two and the
// next, so that a released piece is likely to fit later code.
func sizeClass(size int) int {
	step := max(CodeAlignment, 1<<bits.Len(uint(size))/8)
	return (size + step - 1) / step * step
}

func (a *arena) allocate(size int) (offset int, err error) {
	size = sizeClass(size)
	switch list := a.free[size]; {
	case len(list) > 0:
		offset, a.free[size] = list[len(list)-1], list[:len(list)-1]
	case a.top+size <= len(a.memory):
		offset = a.top
		a.top += size
	default:
		return 0, ErrFull
	}
	a.live++
	return offset, nil
}

func (a *arena) release(offset, size int) {
	size = sizeClass(size)
	a.free[size] = append(a.free[size], offset)
	a.live--
	if a.live == 0 {
		a.top = a.reserved
		clear(a.free)
	}
}

// write copies code to an offset.
func (a *arena) write(offset int, code []byte) error {
	page := os.Getpagesize()
	pages := a.memory[offset/page*page : (offset+len(code)+page-1)/page*page]
	if err := hostmem.Protect(pages, hostmem.ReadWrite); err != nil {
		return err
	}
	copy(a.memory[offset:], code)
	return hostmem.Protect(pages, hostmem.ReadExecute)
}
