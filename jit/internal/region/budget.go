package region

// This pass counts instructions. The count along a path is known, so it is only
// written down where paths meet, and only tested where they could go on for long.

// MaxPath is the most instructions that run between two tests of the budget.
// Every way out of a region has one.
const MaxPath = 256

func (r *Region) chargeBudget() {
	untested := make([]int, len(r.Nodes)) // at each node's end
	for _, n := range r.Nodes {
		longest := 0
		for _, e := range n.in {
			if !e.fromOutside() && !e.isBack() {
				longest = max(longest, untested[e.From.Index])
			}
		}
		length := len(n.Ops) + len(n.last().Skips)
		if n.Polls = n.heads != nil || longest+length > MaxPath; n.Polls {
			longest = 0
		} else {
			n.Arrears = n.freeEdge().arrears()
		}
		untested[n.Index] = longest + length
	}
	for _, n := range r.Nodes {
		n.Arrears = n.freeEdge().arrears()
	}
	for e := range r.edges {
		if e.Charge = e.arrears(); e.To != nil {
			e.Charge -= e.To.Arrears
		}
	}
}

// freeEdge picks the way into a node that needs no charge. On a branch, one
// would also cost a jump.
func (n *Node) freeEdge() (best *Edge) {
	var highest float32
	for _, e := range n.in {
		cost := e.frequency()
		if e.From != nil && e.From.Flow == Branches {
			cost *= 3
		}
		if best == nil || cost > highest {
			best, highest = e, cost
		}
	}
	return best
}

func (e *Edge) arrears() int {
	if e.fromOutside() {
		return 0
	}
	return e.From.ArrearsAt(len(e.From.Ops))
}

// ArrearsAt returns the instructions not charged for before the node's i-th.
func (n *Node) ArrearsAt(i int) int {
	if n.Polls {
		return i
	}
	return n.Arrears + i
}

func (r *Region) edges(yield func(*Edge) bool) {
	if !yield(r.Entry) {
		return
	}
	for _, n := range r.Nodes {
		for _, e := range n.Out {
			if !yield(e) {
				return
			}
		}
	}
}
