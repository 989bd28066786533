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
		if !s.isPaged() {
			continue
		}
		for _, t := range []*translations{&s.dataTranslations, &s.fetchTranslations} {
			for page, l := range t.all() {
				lines[l.describe(page, s.asid, m.params.ASIDBits == 0)] = true
			}
		}
	}
	return "TLB CONTENTS:\n" + strings.Join(slices.Sorted(maps.Keys(lines)), "")
}

func (l leaf) describe(page uint64, asid uint16, allGlobal bool) string {
	flag := func(bit uint8) uint8 { return min(l.flags&bit, 1) }
	last := uint64(1)<<l.shift - 1
	line := fmt.Sprintf("VA 0x%08x:0x%08x PA 0x%08x:0x%08x %c%c%c U=%d G=%d A=%d D=%d",
		page&^last, page|last, l.frame&^last, l.frame|last,
		"-r"[flag(pteR)], "-w"[flag(pteW)], "-x"[flag(pteX)], flag(pteU), flag(pteG), flag(pteA), flag(pteD))
	if flag(pteG) == 0 && !allGlobal {
		line += fmt.Sprintf(" ASID=%d", asid)
	}
	return line + "\n"
}
