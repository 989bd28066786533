package amd64

// This file emits the look-ups in the TLBs.

import (
	"math"
	"unsafe"

	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/native/amd64/x86"
	"github.com/rvsim-project/rvsim/jit/internal/region"
)

// A microTLB is a copy of the data TLB's entry that one base register used last.
// It has a fixed address, so the host can load it before the guest's address is known.
type microTLB struct {
	tag uint64
	// host is the address of the page, and negative if the entry is empty.
	host int64
}

var emptyMicroTLBs = func() (empty [2 * isa.F0]microTLB) {
	for i := range empty {
		empty[i].host = math.MinInt64
	}
	return empty
}()

// translate puts in rdx the host address of a guard's span, which starts at base + offset.
func (c *compiler) translate(g *region.Guard, base isa.Reg, offset int32, fail x86.Label) {
	index, tagOffset := 2*int32(base), loadTagOffset
	if !g.Writable.IsEmpty() {
		index, tagOffset = index+1, storeTagOffset
	}
	byTLB := func() {
		c.guestAddress(base, offset)
		c.lookUp(g, tagOffset, fail)
		c.Op(x86.ADD, 8, rdx, x86.At(rax, hostOffset))
	}
	if !g.SamePage {
		byTLB()
		return
	}
	c.guestAddress(base, offset)
	tag := atMicroTLBs.Plus(index * int32(unsafe.Sizeof(microTLB{})))
	host, done := tag.Plus(int32(unsafe.Offsetof(microTLB{}.host))), c.NewLabel()
	refill := c.later(func() {
		byTLB()
		c.copy8(tag, x86.At(rax, tagOffset))
		c.copy8(host, x86.At(rax, hostOffset))
		c.Jmp(done)
	})
	c.offsetInPage(g, tag, refill)
	c.Op(x86.ADD, 8, rdx, host)
	c.Jcc(x86.Sign, refill)
	c.Bind(done)
}

// copy8 copies 8 bytes of memory through xmm0.
func (c *compiler) copy8(dst, src x86.Operand) {
	c.V(x86.VMOVSS.Format(8), xmm0, 0, src)
	c.V(x86.VMOVSSStore.Format(8), xmm0, 0, dst)
}

// translateByMarks turns the guest address in rdx into the host's. A store needs
// only the page's load tag to hit, and the marks of its own bytes to be clear.
func (c *compiler) translateByMarks(g *region.Guard, fail x86.Label) {
	c.lookUp(g, loadTagOffset, fail)
	if !g.Writable.IsEmpty() {
		c.Op(x86.ADD, 8, rdx, x86.At(rax, marksOffset))
		c.OpImm(x86.CMP, int(g.Writable.Len()), x86.At(rdx, 0), 0)
		c.Jcc(x86.NotEqual, fail)
		c.Op(x86.SUB, 8, rdx, x86.At(rax, marksOffset))
	}
	c.Op(x86.ADD, 8, rdx, x86.At(rax, hostOffset))
}

// lookUp finds the data TLB's entry for the guest address in rdx, and fails unless
// the given tag hits. It leaves the entry in rax, and the offset in the page in rdx.
func (c *compiler) lookUp(g *region.Guard, tagOffset int32, fail x86.Label) {
	c.Rorx(4, rax, x86.R(rdx), state.PageShift-dataEntryShift)
	c.OpImm(x86.AND, 4, x86.R(rax), (state.DataEntries-1)<<dataEntryShift)
	c.Op(x86.ADD, 8, rax, atData)
	c.offsetInPage(g, x86.At(rax, tagOffset), fail)
}

// offsetInPage subtracts a tag from rdx, and fails unless the span is then aligned
// and within the page.
func (c *compiler) offsetInPage(g *region.Guard, tag x86.Operand, fail x86.Label) {
	length := g.Readable.Len()
	c.Op(x86.SUB, c.xsize, rdx, tag)
	if length == int32(g.Mask)+1 {
		// A span that is aligned to its own length needs only one test.
		c.TestImm(c.xsize, x86.R(rdx), ^(state.PageSize - length))
		c.Jcc(x86.NotEqual, fail)
		return
	}
	c.OpImm(x86.CMP, c.xsize, x86.R(rdx), state.PageSize-length)
	c.Jcc(x86.Above, fail)
	if g.Mask != 0 {
		c.TestImm(1, x86.R(rdx), int32(g.Mask))
		c.Jcc(x86.NotEqual, fail)
	}
}

// physicalAddress puts in rax the physical address for a register whose value has
// just hit in the data TLB itself, not in a microTLB. It preserves rdx.
func (c *compiler) physicalAddress(r isa.Reg) {
	c.load(rax, r)
	c.V(x86.VMOVD.Wide(8), xmm0, 0, x86.R(rdx))
	c.Rorx(4, rdx, x86.R(rax), state.PageShift-frameShift)
	c.OpImm(x86.AND, 4, x86.R(rdx), (state.DataEntries-1)<<frameShift)
	c.Op(x86.ADD, 8, rdx, atFrames)
	c.OpImm(x86.AND, 4, x86.R(rax), state.PageSize-1)
	c.Op(x86.ADD, 8, rax, x86.At(rdx, 0))
	c.V(x86.VMOVDStore.Wide(8), xmm0, 0, x86.R(rdx))
}

// guardMapping fails unless the fetch TLB holds a mapping.
func (c *compiler) guardMapping(m state.Mapping, fail x86.Label) {
	entry := int32(state.FetchSlot(m.Page)) * mappingSize
	c.Mov(8, rax, atFetch)
	c.compareWith(8, x86.At(rax, entry+pageOffset), m.Page)
	c.Jcc(x86.NotEqual, fail)
	c.compareWith(8, x86.At(rax, entry+rangeOffset), uint64(m.Range))
	c.Jcc(x86.NotEqual, fail)
}
