package native

// This file places compiled regions in the arena, and takes them away again.

import (
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// Code is one compiled region.
type Code struct {
	// PC, mode and mapping are those of the region's entry block.
	PC      uint64
	mode    state.Mode
	mapping state.Mapping

	// number is the code's index in the ExitTable.
	number int
	// offset and size locate the code in the arena.
	offset, size int
	entries      Entries

	exits []Exit
	// incoming lists the exits that are linked to this code.
	incoming []*Exit
	freed    bool
}

// Freed reports whether the code is gone.
func (c *Code) Freed() bool { return c.freed }

// Extent returns where the code lies in the host's memory.
func (rt *Runtime) Extent(c *Code) (start uintptr, size int) {
	return rt.arena.addressOf(c.offset), c.size
}

// Compile generates a region's code, and links its exits to any code that codeAt returns.
func (rt *Runtime) Compile(r *region.Region, codeAt func(pc uint64) *Code) (*Code, error) {
	number, err := rt.exits.nextNumber()
	if err != nil {
		return nil, err
	}
	object := rt.backend.Generate(r, number)
	offset, err := rt.arena.allocate(object.Size)
	if err != nil {
		return nil, err
	}
	first := r.Entry.To.Block
	c := &Code{
		PC: first.PC, mode: first.Mode, mapping: first.Mapping,
		number: number, offset: offset, size: object.Size, entries: object.Entries, exits: object.Exits,
	}
	for i := range c.exits {
		c.exits[i].Code = c
	}
	rt.exits.add(c)
	text := rt.backend.Relocate(offset)
	rt.linkNewCode(c, text, codeAt)
	rt.write(offset, text)
	return c, rt.err
}

func (rt *Runtime) write(offset int, code []byte) {
	if err := rt.arena.write(offset, code); err != nil {
		rt.err = err
	}
}

// Free takes code away. Its exits stay readable.
func (rt *Runtime) Free(codes ...*Code) {
	// Marking them all first spares patching the links between them.
	for _, c := range codes {
		c.freed = true
	}
	for _, c := range codes {
		rt.Isolate(c)
		c.forgetOutgoingLinks()
		rt.arena.release(c.offset, c.size)
		rt.exits.remove(c)
	}
}
