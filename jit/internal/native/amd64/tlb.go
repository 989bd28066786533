package native

// This file emits the look-ups in the TLBs.

import (
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// A cursor is a copy of the TLB entry that one base register used last. It is
// found without hashing the address, so its loads wait for nothing.
type cursor struct {
	tag  uint64
	host int64 // negative if there is none
}

// translate puts in address the host address of a guard's span, which starts at base + offset.
func (c *compiler) translate(g *region.Guard, base isa.Reg, offset int32, fail x86.Label) {
	if c.addressOf(base, offset); !g.Steady {
		c.translateByTLB(g, false, fail)
		return
	}
	index, entryTag := 2*int32(base), loadTagOffset
	if g.Plain.Len() > 0 {
		index, entryTag = index+1, storeTagOffset
	}
	tag := atCursors.Plus(index * int32(unsafe.Sizeof(cursor{})))
	host, done := tag.Plus(int32(unsafe.Offsetof(cursor{}.host))), c.NewLabel()
	moved := c.later(func() {
		c.addressOf(base, offset)
		c.translateByTLB(g, false, fail)
		c.copy8(tag, x86.At(value, entryTag))
		c.copy8(host, x86.At(value, hostOffset))
		c.Jmp(done)
	})
	c.offsetInPage(g, tag, moved)
	c.Op(x86.ADD, 8, address, host)
	c.Jcc(x86.Sign, moved)
	c.Bind(done)
}

func (c *compiler) copy8(dst, src x86.Operand) {
	c.V(x86.VMOVSS.Format(8), xmmResult, 0, src)
	c.V(x86.VMOVSSStore.Format(8), xmmResult, 0, dst)
}

// translateByTLB turns the guest address in address into the host's, and leaves
// the entry in value.
func (c *compiler) translateByTLB(g *region.Guard, byMarks bool, fail x86.Label) {
	const entry = value
	c.Rorx(4, entry, x86.R(address), state.PageShift-dataEntryShift)
	c.OpImm(x86.AND, 4, x86.R(entry), (state.DataEntries-1)<<dataEntryShift)
	c.Op(x86.ADD, 8, entry, atData)
	tag, stores := loadTagOffset, g.Plain.Len() > 0
	if stores && !byMarks {
		tag = storeTagOffset
	}
	c.offsetInPage(g, x86.At(entry, tag), fail)
	if stores && byMarks {
		c.Op(x86.ADD, 8, address, x86.At(entry, marksOffset))
		c.OpImm(x86.CMP, int(g.Plain.Len()), x86.At(address, 0), 0)
		c.Jcc(x86.NotEqual, fail)
		c.Op(x86.SUB, 8, address, x86.At(entry, marksOffset))
	}
	c.Op(x86.ADD, 8, address, x86.At(entry, hostOffset))
}

// offsetInPage subtracts a tag from address, and fails unless the span is then
// aligned and within the page.
func (c *compiler) offsetInPage(g *region.Guard, tag x86.Operand, fail x86.Label) {
	length := g.Reach.Len()
	c.Op(x86.SUB, c.size, address, tag)
	if length == int32(g.Mask)+1 {
		c.TestImm(c.size, x86.R(address), ^(state.PageSize - length))
		c.Jcc(x86.NotEqual, fail)
		return
	}
	c.OpImm(x86.CMP, c.size, x86.R(address), state.PageSize-length)
	c.Jcc(x86.Above, fail)
	if g.Mask != 0 {
		c.TestImm(1, x86.R(address), int32(g.Mask))
		c.Jcc(x86.NotEqual, fail)
	}
}

// physicalAddress puts in value the physical address for a register that has just
// hit in the TLB itself, not in a cursor. It preserves address.
func (c *compiler) physicalAddress(r isa.Reg) {
	c.load(value, r)
	c.V(x86.VMOVD.Wide(8), xmmResult, 0, x86.R(address))
	c.Rorx(4, address, x86.R(value), state.PageShift-frameShift)
	c.OpImm(x86.AND, 4, x86.R(address), (state.DataEntries-1)<<frameShift)
	c.Op(x86.ADD, 8, address, atFrames)
	c.OpImm(x86.AND, 4, x86.R(value), state.PageSize-1)
	c.Op(x86.ADD, 8, value, x86.At(address, 0))
	c.V(x86.VMOVDStore.Wide(8), xmmResult, 0, x86.R(address))
}

// guardMapping fails unless the fetch TLB holds a mapping.
func (c *compiler) guardMapping(m state.Mapping, fail x86.Label) {
	slot := int32(state.FetchSlot(m.Page)) * mappingSize
	c.Mov(8, value, atFetch)
	c.compareWith(8, x86.At(value, slot+pageOffset), m.Page)
	c.Jcc(x86.NotEqual, fail)
	c.compareWith(8, x86.At(value, slot+rangeOffset), uint64(m.Range))
	c.Jcc(x86.NotEqual, fail)
}
