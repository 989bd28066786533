package native

// This file chains regions: it patches the jump or call of an Unlinked exit to
// lead straight to other code, and back again.

import "slices"

// Link makes an exit lead straight to code, if that is what it was heading for.
func (rt *Runtime) Link(x *Exit, to *Code) {
	if x.mayLink(to) {
		target := x.recordLink(to)
		rt.write(rt.patch(x, target))
	}
}

// linkNewCode links c's exits in its text. That has yet to be written to the arena,
// so these links cost no change of protection.
func (rt *Runtime) linkNewCode(c *Code, text []byte, codeAt func(pc uint64) *Code) {
	for i := range c.exits {
		x := &c.exits[i]
		if x.Reason != Unlinked {
			continue
		}
		to := c
		if x.PC != c.PC || x.Block.Mapping != c.mapping {
			to = codeAt(x.PC)
		}
		if x.mayLink(to) {
			target := x.recordLink(to)
			offset, patch := rt.patch(x, target)
			copy(text[offset-c.offset:], patch)
		}
	}
}

func (rt *Runtime) patch(x *Exit, target int) (offset int, code []byte) {
	return rt.backend.Patch(x.Code.offset+int(x.LinkAt), target)
}

func (x *Exit) mayLink(to *Code) bool {
	return to != nil && x.link == nil && !x.Code.freed && x.PC == to.PC && x.Code.mode == to.mode
}

// recordLink notes a link at both its ends, and returns the offset that it must lead to.
func (x *Exit) recordLink(to *Code) (target int) {
	x.link = to
	to.incoming = append(to.incoming, x)
	if x.Block.Mapping == to.mapping {
		return to.offset + to.entries.DirectEntry
	}
	return to.offset + to.entries.LinkEntry
}

// Isolate cuts every way into c that does not pass through Enter: its links, its
// slot in the jump table, and any return address.
func (rt *Runtime) Isolate(c *Code) {
	rt.lastRun = environment{}
	if slot := rt.jumps.slot(c.PC); *slot == uint32(c.offset+c.entries.LookupEntry) {
		*slot = 0
	}
	for _, x := range c.incoming {
		x.link = nil
		if !x.Code.freed {
			rt.write(rt.patch(x, x.Code.offset+int(x.StubAt)))
		}
	}
	c.incoming = nil
}

// forgetOutgoingLinks removes c's exits from the lists of the code that they lead to.
func (c *Code) forgetOutgoingLinks() {
	for i := range c.exits {
		if x := &c.exits[i]; x.link != nil && !x.link.freed {
			x.link.incoming = slices.DeleteFunc(x.link.incoming, func(other *Exit) bool { return other == x })
		}
	}
}
