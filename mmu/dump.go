package mmu

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Dump lists the cached translations of paged contexts, in order of address.
func (m *MMU) Dump() string {
	lines := map[string]bool{}
	for _, s := range m.spaces {
		for _, e := range slices.Concat(s.dataSlots[:], s.fetchSlots[:]) {
			if s.levels > 0 && e.page != 0 {
				lines[e.describe(s.asid, m.params.ASIDBits == 0)] = true
			}
		}
	}
	return "TLB CONTENTS:\n" + strings.Join(slices.Sorted(maps.Keys(lines)), "")
}

func (e *slot) describe(asid uint16, allGlobal bool) string {
	flag := func(bit uint8) uint8 { return min(e.leaf.flags&bit, 1) }
	last := uint64(1)<<e.leaf.shift - 1
	line := fmt.Sprintf("VA 0x%08x:0x%08x PA 0x%08x:0x%08x %c%c%c U=%d G=%d A=%d D=%d",
		e.page&^last, e.page|last, e.leaf.frame&^last, e.leaf.frame|last,
		"-r"[flag(pteR)], "-w"[flag(pteW)], "-x"[flag(pteX)], flag(pteU), flag(pteG), flag(pteA), flag(pteD))
	if flag(pteG) == 0 && !allGlobal {
		line += fmt.Sprintf(" ASID=%d", asid)
	}
	return line + "\n"
}
