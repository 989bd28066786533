package native

// This file places regions in the arena, links them, and takes them away again.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// Code is one compiled region.
type Code struct {
	PC      uint64
	mode    state.Mode
	mapping state.Mapping

	number, offset, size int
	// The entries follow each other: the first checks the address and mode, and
	// the second the mapping.
	lookedUp, checked, unchecked int

	exits    []Exit
	incoming []*Exit
	freed    bool
}

// Freed reports whether the code is gone.
func (c *Code) Freed() bool { return c.freed }

// Extent returns where the code lies in the host's memory.
func (rt *Runtime) Extent(c *Code) (start uintptr, size int) {
	return rt.arena.addressOf(c.offset), c.size
}

// Compile generates a region's code, and links it to whatever codeAt knows.
func (rt *Runtime) Compile(r *region.Region, codeAt func(pc uint64) *Code) (*Code, error) {
	if len(rt.numbers) == 0 {
		if len(rt.codes) == 1<<(31-exitBits) {
			return nil, ErrFull
		}
		rt.numbers, rt.codes = append(rt.numbers, len(rt.codes)), append(rt.codes, nil)
	}
	first := r.Entry.To.Block
	c := &Code{PC: first.PC, mode: first.Mode, mapping: first.Mapping, number: rt.numbers[len(rt.numbers)-1]}
	rt.compiler.compile(r, c)
	var err error
	if c.offset, err = rt.arena.allocate(c.size); err != nil {
		return nil, err
	}
	rt.codes[c.number], rt.numbers = c, rt.numbers[:len(rt.numbers)-1]
	text := rt.compiler.place(c.offset, &rt.stubs)
	for i := range c.exits {
		if x := &c.exits[i]; x.Reason == Unlinked {
			to := c
			if x.pc != c.PC || x.Block.Mapping != c.mapping {
				to = codeAt(x.pc)
			}
			if entry, ok := x.attach(to); ok {
				x86.Retarget(text[:x.linkEnd], entry-c.offset-int(x.linkEnd))
			}
		}
	}
	rt.write(c.offset, text)
	return c, rt.broken
}

func (rt *Runtime) write(offset int, code []byte) {
	if err := rt.arena.write(offset, code); err != nil {
		rt.broken = err
	}
}

func (rt *Runtime) retarget(x *Exit, offset int) {
	var displacement [4]byte
	end := x.Code.offset + int(x.linkEnd)
	x86.Retarget(displacement[:], offset-end)
	rt.write(end-len(displacement), displacement[:])
}

// Link makes an exit lead straight to code, if that is what it was heading for.
func (rt *Runtime) Link(x *Exit, to *Code) {
	if entry, ok := x.attach(to); ok {
		rt.retarget(x, entry)
	}
}

// attach does the bookkeeping of a link, and returns its offset in the arena.
func (x *Exit) attach(to *Code) (entry int, ok bool) {
	if to == nil || x.link != nil || x.Code.freed || x.pc != to.PC || x.Code.mode != to.mode {
		return 0, false
	}
	x.link, to.incoming = to, append(to.incoming, x)
	if x.Block.Mapping == to.mapping {
		return to.offset + to.unchecked, true
	}
	return to.offset + to.checked, true
}

// Isolate cuts every way into c that does not pass through Enter.
func (rt *Runtime) Isolate(c *Code) {
	rt.valid = validity{}
	if slot := &rt.scratch.jumps[jumpSlot(c.PC)]; *slot == uint32(c.offset+c.lookedUp) {
		*slot = uint32(rt.stubs.miss)
	}
	for _, x := range c.incoming {
		if x.link = nil; !x.Code.freed {
			rt.retarget(x, x.Code.offset+int(x.stub))
		}
	}
	c.incoming = nil
}

// Free takes code away. Its exits stay readable.
func (rt *Runtime) Free(codes ...*Code) {
	for _, c := range codes {
		c.freed = true
	}
	for _, c := range codes {
		rt.Isolate(c)
		for i := range c.exits {
			if x := &c.exits[i]; x.link != nil && !x.link.freed {
				x.link.incoming = slices.DeleteFunc(x.link.incoming, func(o *Exit) bool { return o == x })
			}
		}
		rt.arena.release(c.offset, c.size)
		rt.codes[c.number], rt.numbers = nil, append(rt.numbers, c.number)
	}
}
