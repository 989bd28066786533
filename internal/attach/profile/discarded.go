package profile

import (
	"cmp"
	"math"
	"slices"
)

// isCode tells real code from that which the linker discarded, whose debug
// information remains with a made-up address.
func (r *dwarfReader) isCode(s span) bool {
	return s.low < s.high && slices.ContainsFunc(r.code, func(c span) bool { return s.low >= c.low && s.high <= c.high })
}

// sortOut separates the sequences. Discarded ones usually claim address 0, where
// a program may have real code too: that is the longest which runs into no other.
func (r *dwarfReader) sortOut() (kept, discarded []sequence) {
	room := uint64(math.MaxUint64)
	for _, s := range r.sequences {
		if s.low != 0 && r.isCode(s.span) {
			room = min(room, s.low)
		}
	}
	atZero, longest := -1, uint64(0)
	for i, s := range r.sequences {
		if s.low == 0 && s.high <= room && s.high > longest {
			atZero, longest = i, s.high
		}
	}
	for i, s := range r.sequences {
		if r.isCode(s.span) && (s.low != 0 || i == atZero) {
			kept = append(kept, s)
		} else if len(s.rows) > 0 {
			discarded = append(discarded, s)
		}
	}
	return kept, discarded
}

// codeRows returns the rows that have instructions, by address.
func codeRows(kept []sequence) (rows []row) {
	for _, s := range kept {
		for _, r := range s.rows {
			if r.low < r.high {
				rows = append(rows, r)
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(a.low, b.low) })
	return rows
}

// unlinkedLines returns the lines of discarded code, unless its first line is in
// the program after all, as in an inlined or a second copy.
func unlinkedLines(kept, discarded []sequence) (lines []position) {
	linked := map[position]bool{}
	for _, s := range discarded {
		linked[s.rows[0].position] = false
	}
	for _, s := range kept {
		for _, r := range s.rows {
			if _, asked := linked[r.position]; asked {
				linked[r.position] = true
			}
		}
	}
	for _, s := range discarded {
		if !linked[s.rows[0].position] {
			for _, r := range s.rows {
				lines = append(lines, r.position)
			}
		}
	}
	return lines
}
