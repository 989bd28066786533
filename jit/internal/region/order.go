package region

// These two passes number the nodes in reverse postorder, and estimate block
// frequencies. In that order only a back edge leads to an earlier node, so each
// later pass is one sweep that makes a safe assumption at loop headers.

import "slices"

func (r *Region) order() {
	const visited = -1
	var visit func(e *Edge)
	visit = func(e *Edge) {
		if e == nil || e.To == nil || e.To.Index == visited {
			return
		}
		n := e.To
		n.Index = visited
		// Going the likely way first makes the edges that close hot loops the back edges.
		visit(n.likeliest())
		for _, e := range n.Out {
			visit(e)
		}
		r.Nodes = append(r.Nodes, n)
	}
	visit(r.Entry)
	slices.Reverse(r.Nodes)
	for i, n := range r.Nodes {
		n.Index = i
	}
}

// estimateFrequencies propagates the branch probabilities through the graph until
// no frequency grows by more than 1%. The limit on rounds undercounts long loops,
// but keeps neighbouring nodes in proportion.
func (r *Region) estimateFrequencies() {
	const rounds, tolerance = 48, 1.01
	for range rounds {
		growing := false
		for _, n := range r.Nodes {
			var sum float32
			for _, e := range n.incoming {
				sum += e.frequency()
			}
			growing = growing || sum > tolerance*n.frequency
			n.frequency = sum
		}
		if !growing {
			return
		}
	}
}
