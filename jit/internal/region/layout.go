package region

// This pass is greedy block placement. Each node is followed by its likeliest
// successor that has no place yet, so that the hot path falls through. Where a
// chain ends, the next starts at the most frequent edge that is left.

import "slices"

func (r *Region) layOut() {
	var placed [maxNodes]bool
	var waiting []*Edge
	isDone := func(e *Edge) bool { return e.To == nil || placed[e.To.Index] }
	for next := r.Entry; next != nil; {
		n := next.To
		placed[n.Index] = true
		r.Layout = append(r.Layout, n)
		waiting = append(waiting, n.Out...)
		next = nil
		for _, e := range n.Out {
			if !isDone(e) && (next == nil || e.fallsThroughBefore(next)) {
				next = e
			}
		}
		if next == nil {
			waiting = slices.DeleteFunc(waiting, isDone)
			for _, e := range waiting {
				if next == nil || e.frequency() > next.frequency() {
					next = e
				}
			}
		}
	}
}

// fallsThroughBefore reports whether e is the better of a branch's two edges to
// fall through. A detour that rejoins the other way at once counts double, because
// it takes two jumps if it lies out of line.
func (e *Edge) fallsThroughBefore(other *Edge) bool {
	benefit := func(a, b *Edge) float32 {
		if onward := a.To.likeliest(); onward != nil && onward.To == b.To && !onward.isBack() {
			return 2 * a.probability
		}
		return a.probability
	}
	return benefit(e, other) > benefit(other, e)
}
