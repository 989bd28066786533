package region

// This pass orders the code so that the likely way is the next instruction.

import "slices"

func (r *Region) layOut() {
	var placed [maxNodes]bool
	var waiting []*Edge
	open := func(e *Edge) bool { return e.To != nil && !placed[e.To.Index] }
	for n := r.Entry.To; n != nil; {
		placed[n.Index], r.Layout = true, append(r.Layout, n)
		waiting = append(waiting, n.Out...)
		var next *Edge
		for _, e := range n.Out {
			if open(e) && (next == nil || e.precedes(next)) {
				next = e
			}
		}
		if next == nil {
			waiting = slices.DeleteFunc(waiting, func(e *Edge) bool { return !open(e) })
			for _, e := range waiting {
				if next == nil || e.frequency() > next.frequency() {
					next = e
				}
			}
		}
		if n = nil; next != nil {
			n = next.To
		}
	}
}

// precedes reports whether e's node should follow a branch, and not the other's.
// A detour that rejoins at once takes two jumps if it lies out of line.
func (e *Edge) precedes(other *Edge) bool {
	weight := func(a, b *Edge) float32 {
		if onward := a.To.likeliest(); onward != nil && onward.To == b.To && !onward.isBack() {
			return 2 * a.chance
		}
		return a.chance
	}
	return weight(e, other) > weight(other, e)
}
