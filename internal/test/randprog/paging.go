package randprog

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rvsim-project/rvsim/internal/state"
)

// A slot is a page of the remapped area. That area has two pages of code from slot 0,
// and two of data from dataSlot. Each of two address spaces maps them to any of a few frames.
const (
	// The slots on both sides of unmappedSlot are unmapped too.
	unmappedSlot = 4
	dataSlot     = 8
	frames       = 4
	spaces       = 2
	// The remapped area appears again this far on, where its pages take the same places
	// in direct-mapped TLBs.
	aliasDistance = 16 << 20
)

// These are the bits of a page-table entry.
const (
	pteV, pteR, pteW, pteX, pteU, pteA, pteD = 1, 2, 4, 8, 0x10, 0x40, 0x80

	pteAll = pteV | pteR | pteW | pteX | pteA | pteD
)

// These are the offsets of the entry points in each frame of code.
const (
	entryPlain = 0x10
	// The code at entryJumpOn jumps to the next page.
	entryJumpOn = 0x30
	// The second instruction at entryStraddle ends on the next page.
	entryStraddle = 0xffa
)

func pte(page string, flags int) string { return fmt.Sprintf("(%s)>>2 | %#x", page, flags) }

func (g *generator) indexBits() int { return 11 - g.XLEN/32 }

// asid numbers the page tables: one for each space, seen from U and from S.
func asid(m mode, space int) int { return 1 + 2*space + int(m&1) }

func (g *generator) root(asid int) uint64 { return g.kernel + 0x10000*uint64(asid) }

func (g *generator) satp(m mode, space int) string {
	if !g.paged {
		return "0"
	}
	return g.pagedSatp(m, space)
}

func (g *generator) pagedSatp(m mode, space int) string {
	id := asid(m, space)
	if g.XLEN == 32 {
		return hex(1<<31 | uint64(id)<<22 | g.root(id)>>12)
	}
	return hex(uint64(g.levels+5)<<60 | uint64(id)<<44 | g.root(id)>>12)
}

// A pageTable is a tree under construction. Both of its maps are keyed by the address
// of an entry. They give the entry's expression, and the table that it points to.
type pageTable struct {
	*generator
	root, end uint64
	entries   map[uint64]string
	below     map[uint64]uint64
}

// set puts an entry at the given level on the path to va.
func (t *pageTable) set(va uint64, level int, entry string) {
	table := t.root
	for l := t.levels - 1; ; l-- {
		slot := table + va>>(12+l*t.indexBits())%(1<<t.indexBits())*uint64(t.XLEN/8)
		if l == level {
			t.entries[slot] = entry
			return
		}
		if t.below[slot] == 0 {
			t.below[slot], t.entries[slot] = t.end, pte(hex(t.end), pteV)
			t.end += pageSize
		}
		table = t.below[slot]
	}
}

func (g *generator) writePageTables() {
	for space := range spaces {
		g.writePageTable(user, space)
		g.writePageTable(supervisor, space)
	}
}

func (g *generator) writePageTable(m mode, space int) {
	root, flags := g.root(asid(m, space)), pteAll
	if m == user {
		flags |= pteU
	}
	t := &pageTable{g, root, root + pageSize, map[uint64]string{}, map[uint64]uint64{}}
	t.set(g.kernel, 1, pte(hex(g.kernel), pteAll))
	for _, va := range []uint64{g.remapped, g.remapped + aliasDistance} {
		t.set(va, 1, pte(fmt.Sprint("remapped_table", space), pteV))
	}
	if g.oneIn(3) {
		t.set(g.main, 1, pte(hex(g.main), flags))
	} else {
		for page := g.main; page < g.main+mainSize; page += pageSize {
			t.set(page, 0, hex(page>>2|uint64(flags)))
		}
	}
	g.emit(".org $1", root)
	at := root
	for _, slot := range slices.Sorted(maps.Keys(t.entries)) {
		g.emit(".zero $1; .xword $2", slot-at, t.entries[slot])
		at = slot + uint64(g.XLEN/8)
	}
}

func (g *generator) writeRemappedTables() {
	for space := range spaces {
		g.emit(".balign $1; remapped_table$2:", pageSize, space)
		g.mode = pick(g, user, supervisor)
		g.emit(".xword $1, $2; .zero $3*XBYTES", g.remappedEntry(0), g.remappedEntry(1), dataSlot-2)
		g.emit(".xword $1, $2; .zero $3 - $4*XBYTES", g.remappedEntry(dataSlot), g.remappedEntry(dataSlot+1), pageSize, dataSlot+2)
	}
	g.emit("resume: .xword 0")
}

// remappedOrAlias uses the alias only in Full programs, as a fence for one address
// leaves the other's old translation in place.
func (g *generator) remappedOrAlias() uint64 {
	if g.Scope == Full && g.oneIn(3) {
		return g.remapped + aliasDistance
	}
	return g.remapped
}

// remappedEntry returns a page-table entry, mostly one that the current mode may use.
func (g *generator) remappedEntry(slot int) string {
	frame := fmt.Sprintf("code_frames + %#x", g.rng.IntN(frames)*pageSize)
	if slot >= dataSlot {
		frame = fmt.Sprintf("data_frames + %#x", g.rng.IntN(frames)*pageSize)
		if g.Scope == Full && g.oneIn(6) {
			frame = hex(pick[uint64](g, 1<<32, 1<<32-pageSize, g.bufferMiddle()))
		}
	}
	flags := pteAll
	if g.mode == user {
		flags |= pteU
	}
	for g.oneIn(3) {
		flags ^= pick(g, pteV, pteR, pteW, pteR|pteW, pteX, pteU, pteA, pteD)
	}
	if flags&(pteR|pteW|pteX) == 0 {
		flags = 0
	}
	return pte(frame, flags)
}

// writeFrames writes pages of code that differ only in their constants, so
// that any of them may follow any other.
func (g *generator) writeFrames() {
	v, link := g.farValue, g.farLink
	g.emit(".balign $1; code_frames:", pageSize)
	for range frames {
		g.emit("9: .half $1; jr $2; .zero 9b + $3 - .", g.rng.IntN(1<<12)<<4|int(v>>1), link, entryPlain)
		g.emit("addi $1, $1, $2; xori $1, $1, $3; jr $4", v, g.immediate(), g.immediate(), link)
		g.emit(".zero 9b + $1 - .; auipc $2, $3; j 9b + $4", entryJumpOn, v, g.rng.IntN(99), pageSize+entryPlain)
		const lowHalfOfAddi = 0x13
		g.emit(".zero 9b + $1 - .; xori $2, $2, $3; .half $4", entryStraddle, v, g.immediate(), int(v&1)<<15|int(v)<<7|lowHalfOfAddi)
	}
}

// farCall runs code in a frame, through the remapped area if there is one.
func (g *generator) farCall() {
	entry := pick(g, entryPlain, entryJumpOn, entryStraddle, pageSize+entryPlain)
	if !g.compressed && entry == entryStraddle {
		entry = entryPlain
	}
	p, back := g.take(), g.label("back")
	g.emit("la $1, $2; la $3, resume; sx $1, 0($3)", g.farLink, back, p)
	if g.paged && !g.oneIn(4) {
		g.emit("li $1, $2; jalr $3, 0($1)", p, g.remappedOrAlias()+uint64(entry), g.farLink)
	} else {
		g.jumpAndLink(g.farLink, fmt.Sprintf("(code_frames + %#x)", g.rng.IntN(frames-1)*pageSize+entry))
	}
	g.emit("$1:", back)
	g.observe(g.farValue)
}

// patchFrame changes code through one address that runs at another.
func (g *generator) patchFrame() {
	g.mostlyRarely(func() {
		offset := g.rng.IntN(frames)*pageSize + pick(g, 1, entryPlain+3)
		g.emit("la $1, code_frames + $2; sb $3, 0($1)", g.take(), offset, g.varying())
		g.fenceI()
	})
}

func (g *generator) editPTE() {
	slot := pick(g, 0, 1, dataSlot, dataSlot+1)
	g.mostlyRarely(func() {
		entry, p := g.cycle(func() string { return g.remappedEntry(slot) }), g.take()
		g.emit("la $1, remapped_table$2; sx $3, $4*XBYTES($1)", p, g.rng.IntN(spaces), entry, slot)
		if g.Scope == Full && g.oneIn(2) {
			return // The specification leaves open how long the old entry lasts, but the engines must agree.
		}
		g.atLeast(supervisor, func() {
			g.emit("li $1, $2; sfence.vma $3", p, g.remapped+uint64(slot*pageSize+g.rng.IntN(pageSize)), pick(g, p, zero))
		})
	})
}

// agePage reads an entry's A and D bits and clears some without a fence, so that
// the guest sees every walk that sets them again.
func (g *generator) agePage() {
	p, entry := g.take(), g.take()
	g.emit("la $1, remapped_table$2 + $3*XBYTES; lx $4, 0($1)", p, g.rng.IntN(spaces), pick(g, 0, 1, dataSlot, dataSlot+1), entry)
	g.observe(entry)
	g.sometimes(func() { g.emit("andi $1, $1, $2; sx $1, 0($3)", entry, ^pick(g, pteA, pteD, pteA|pteD), p) })
}

// collideInTLB goes back and forth between a page and its alias.
func (g *generator) collideInTLB() {
	if !g.paged {
		return
	}
	page, alias := pointer{base: g.take()}, pointer{base: g.take()}
	address := g.remapped + uint64(dataSlot+g.rng.IntN(2))*pageSize + pageSize/2
	g.emit("li $1, $2; li $3, $4", page.base, address, alias.base, address+aliasDistance)
	for range g.between(2, 5) {
		g.access(pick(g, page, alias), 0)
	}
	if g.oneIn(3) {
		rd := g.dest()
		g.emit("lr.w $1, ($2); sc.w $1, $3, ($4)", rd, page.base, g.source(), alias.base)
	}
	g.observeRecent()
}

// switchSpace needs no fence, because the spaces have different ASIDs.
func (g *generator) switchSpace() {
	pick(g, g.rarely, g.mostlyRarely)(func() {
		satp := g.cycle(func() string { return g.satp(g.mode, g.rng.IntN(spaces)) })
		g.atLeast(supervisor, func() { g.emit("csrw satp, $1", satp) })
	})
}

func (g *generator) toggleStatus() {
	g.mostlyRarely(func() {
		g.atLeast(supervisor, func() {
			g.emit("li $1, $2; $3 sstatus, $1", g.take(), pick(g, state.SUM, state.MXR), g.oneOf("csrs csrc"))
		})
	})
}

// accessWithMPRV makes the same machine-mode accesses with and without MPRV.
func (g *generator) accessWithMPRV() {
	if g.mode != machine {
		return
	}
	as, t := pick(g, user, supervisor), g.take()
	p := pointer{base: g.take(), aligned: g.Scope != Full}
	g.emit("li $1, $2", p.base, g.bufferMiddle())
	g.whileSet(func() {
		g.emit("li $1, $2; csrw satp, $1; li $1, $3; csrc mstatus, $1", t, g.pagedSatp(as, g.rng.IntN(spaces)), state.MPP)
		g.emit("li $1, $2", p.base, pick(g, g.bufferMiddle(), g.remapped+(dataSlot+1)*pageSize))
		g.emit("li $1, $2; csrs mstatus, $1", t, state.MPRV|int(as)<<11)
	}, func() {
		if g.Scope == Full {
			g.accessesAt(p)
		} else {
			// QEMU 7.2 keeps its TLB when the mret after a trap changes MPP.
			g.access(p, 0)
		}
	}, func() {
		g.emit("li $1, $2; csrc mstatus, $1", t, state.MPRV)
	})
}
