package native

import (
	"errors"
	"math/bits"
	"os"
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/host/hostmem"
)

const (
	arenaSize     = 64 << 20
	codeAlignment = 64
)

// ErrFull means that there is no room for more code until all of it is freed.
var ErrFull = errors.New("the arena for native code is full")

// An arena is executable memory. A page is writable only while Go writes to it.
type arena struct {
	memory   []byte
	reserved int // for the stubs
	top      int
	free     map[int][]int // offsets, by size
	live     int           // allocations
}

func newArena() (*arena, error) {
	memory, err := hostmem.Map(arenaSize)
	return &arena{memory: memory, free: map[int][]int{}}, err
}

func (a *arena) addressOf(offset int) uintptr { return uintptr(unsafe.Pointer(&a.memory[offset])) }

// sizeClass rounds up to one of four sizes an octave, so that freed space fits again.
func sizeClass(size int) int {
	step := max(codeAlignment, 1<<bits.Len(uint(size))/8)
	return (size + step - 1) / step * step
}

func (a *arena) allocate(size int) (offset int, err error) {
	size = sizeClass(size)
	if list := a.free[size]; len(list) > 0 {
		offset, a.free[size] = list[len(list)-1], list[:len(list)-1]
	} else if offset = a.top; offset+size <= len(a.memory) {
		a.top += size
	} else {
		return 0, ErrFull
	}
	a.live++
	return offset, nil
}

func (a *arena) release(offset, size int) {
	size = sizeClass(size)
	a.free[size] = append(a.free[size], offset)
	if a.live--; a.live == 0 {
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
