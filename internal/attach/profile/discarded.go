package profile

import (
	"cmp"
	"math"
	"slices"
)

// isCode reports whether s is real code. The debug information of code that the linker
// discarded remains, with a made-up address.
func (r *dwarfReader) isCode(s span) bool {
	return s.low < s.high && slices.ContainsFunc(r.code, func(c span) bool { return s.low >= c.low && s.high <= c.high })
}

// partitionSequences separates the sequences that the linker kept from those that it
// discarded. Discarded ones usually claim address 0, but a program may have real code
// there too. The real sequence at 0 is taken to be the longest one that overlaps no other
// code.
func (r *dwarfReader) partitionSequences() (kept, discarded []sequence) {
	firstOther := uint64(math.MaxUint64)
	for _, s := range r.sequences {
		if s.low != 0 && r.isCode(s.span) {
			firstOther = min(firstOther, s.low)
		}
	}
	atZero, longest := -1, uint64(0)
	for i, s := range r.sequences {
		if s.low == 0 && s.high <= firstOther && s.high > longest {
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

// unlinkedLines returns the lines of the discarded sequences. It skips a sequence whose
// first line is in the program after all, as when the function was inlined or has a second
// copy.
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
