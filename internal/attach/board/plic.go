package board

import (
	"math/bits"

	"github.com/rvsim-project/rvsim/csr"
)

const (
	// plicSources includes source 0, which does not exist.
	plicSources  = 96
	plicContexts = 2
	maxPriority  = 7
)

// These are the PLIC's register blocks, and the distance between contexts in them.
const (
	plicPending                    = 0x00_1000
	plicEnable, plicEnableStride   = 0x00_2000, 0x80
	plicContext, plicContextStride = 0x20_0000, 0x1000

	// These are the offsets of the registers within a context.
	plicThreshold, plicClaim = 0, 4
)

// contextInterrupts is where each context's output goes.
var contextInterrupts = [plicContexts]int{meip, seip}

// A sourceSet has a bit for each source, in the words that the guest sees.
type sourceSet [plicSources / 32]uint32

func (s *sourceSet) has(source int) bool { return s[source/32]>>(source%32)&1 != 0 }

func (s *sourceSet) put(source int, on bool) {
	s[source/32] &^= 1 << (source % 32)
	if on {
		s[source/32] |= 1 << (source % 32)
	}
}

// plic routes level-triggered interrupts. A high line makes its source pending, except
// between a claim and its completion. A source stays pending until it is claimed, because
// a gateway cannot retract a request when the line falls.
type plic struct {
	m Machine

	high      sourceSet
	pending   sourceSet
	claimed   sourceSet
	priority  [plicSources]uint32
	enabled   [plicContexts]sourceSet
	threshold [plicContexts]uint32
}

func (p *plic) reset() {
	*p = plic{m: p.m, high: p.high}
	p.update()
}

// best returns the pending and enabled source with the highest priority for a context, or
// 0. The lowest number wins a tie.
func (p *plic) best(context int) (best int) {
	for word, enabled := range p.enabled[context] {
		for set := p.pending[word] & enabled; set != 0; set &= set - 1 {
			if source := 32*word + bits.TrailingZeros32(set); p.priority[source] > p.priority[best] {
				best = source
			}
		}
	}
	return best
}

// update forwards the gateways' requests, and notifies the contexts.
func (p *plic) update() {
	for word, high := range p.high {
		p.pending[word] |= high &^ p.claimed[word]
	}
	for context, interrupt := range contextInterrupts {
		p.m.SetInterrupt(interrupt, p.priority[p.best(context)] > p.threshold[context])
	}
}

func (p *plic) claim(context int) {
	if source := p.best(context); source != 0 {
		p.pending.put(source, false)
		p.claimed.put(source, true)
		p.update()
	}
}

func (p *plic) complete(context int, source uint64) {
	if source < plicSources && p.enabled[context].has(int(source)) {
		p.claimed.put(int(source), false)
	}
}

// storageRegister returns the priority, enable or threshold register at offset, and the
// mask of its writable bits. It returns nil for any other offset.
func (p *plic) storageRegister(offset uint64) (register *uint32, mask uint32) {
	if source := offset / 4; source > 0 && source < plicSources {
		return &p.priority[source], maxPriority
	}
	if context, at, ok := inContext(offset, plicEnable, plicEnableStride); ok && at < plicSources/8 {
		mask = ^uint32(0)
		if at == 0 {
			// Source 0 cannot be enabled.
			mask &^= 1
		}
		return &p.enabled[context][at/4], mask
	}
	if context, at, ok := inContext(offset, plicContext, plicContextStride); ok && at == plicThreshold {
		return &p.threshold[context], maxPriority
	}
	return nil, 0
}

// inContext splits an offset within a block that has a part for each context.
func inContext(offset, block, stride uint64) (context int, at uint64, ok bool) {
	offset -= block
	return int(offset / stride), offset % stride, offset < plicContexts*stride
}

// claimContext returns the context whose claim and complete register is at offset.
func claimContext(offset uint64) (context int, ok bool) {
	context, at, ok := inContext(offset, plicContext, plicContextStride)
	return context, ok && at == plicClaim
}

// register returns what a load of the word at offset would, but claims nothing.
func (p *plic) register(offset uint64) uint32 {
	if context, ok := claimContext(offset); ok {
		return uint32(p.best(context))
	}
	if at := offset - plicPending; at < plicSources/8 {
		return p.pending[at/4]
	}
	if register, _ := p.storageRegister(offset); register != nil {
		return *register
	}
	return 0
}

func (p *plic) peek(offset uint64) byte { return byte(p.register(offset&^3) >> (offset % 4 * 8)) }

func (p *plic) Load(offset uint64, size int) (uint64, bool) {
	if size != 4 || offset%4 != 0 {
		return 0, false
	}
	v := p.register(offset)
	if context, ok := claimContext(offset); ok {
		p.claim(context)
	}
	return uint64(v), true
}

func (p *plic) Store(offset uint64, size int, v uint64) bool {
	if size != 4 || offset%4 != 0 {
		return false
	}
	if context, ok := claimContext(offset); ok {
		p.complete(context, v)
	} else if register, mask := p.storageRegister(offset); register != nil {
		*register = uint32(v) & mask
	}
	p.update()
	return true
}

// A line is one input of the PLIC.
type line struct {
	plic   *plic
	source int
}

func (p *plic) line(source int) line { return line{p, source} }

func (l line) set(high bool) {
	if p := l.plic; p.high.has(l.source) != high {
		p.high.put(l.source, high)
		p.update()
	}
}

// wakes reports whether raising the line would end a WFI.
func (l line) wakes() bool {
	p, mie := l.plic, readCSR(l.plic.m, csr.Mie)
	for context, interrupt := range contextInterrupts {
		if mie>>interrupt&1 != 0 && p.enabled[context].has(l.source) && p.priority[l.source] > p.threshold[context] {
			return !p.claimed.has(l.source)
		}
	}
	return false
}
