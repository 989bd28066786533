package region

// This pass places the instruction counting and the polls, much as a compiler
// places safepoints. The budget is the number of instructions that may still run.
// The count along a path is known here, so native code subtracts from the budget
// only where paths with different counts meet. It polls, which is to test the
// budget, at each loop header and wherever a path would otherwise grow too long.

// MaxPath is the most instructions that run between two polls. Every way from one
// region to another has a poll.
const MaxPath = 256

func (r *Region) chargeBudget() {
	// sincePoll holds the length of the longest path from a poll to each node's end.
	sincePoll := make([]int, len(r.Nodes))
	for _, n := range r.Nodes {
		longest := 0
		for _, e := range n.incoming {
			if !e.fromOutside() && !e.isBack() {
				longest = max(longest, sincePoll[e.From.Index])
			}
		}
		length := len(n.Insts) + len(n.last().Predicated)
		n.Polls = n.headed != nil || longest+length > MaxPath
		if n.Polls {
			longest = 0
		} else {
			n.Uncharged = n.freeEdge().uncharged()
		}
		sincePoll[n.Index] = longest + length
	}
	// The free edge into a loop's header may be a back edge, whose count is known only now.
	for _, n := range r.Nodes {
		n.Uncharged = n.freeEdge().uncharged()
	}
	for e := range r.edges {
		e.Charge = e.uncharged()
		if e.To != nil {
			e.Charge -= e.To.Uncharged
		}
	}
}

// freeEdge picks the edge into a node whose count the node adopts, so that the edge
// needs no subtraction. It is the edge on which a subtraction would cost most.
func (n *Node) freeEdge() (best *Edge) {
	// On an edge of a branch, a subtraction also needs a jump.
	const branchCost = 3
	var highest float32
	for _, e := range n.incoming {
		cost := e.frequency()
		if e.From != nil && e.From.Flow == Branches {
			cost *= branchCost
		}
		if best == nil || cost > highest {
			best, highest = e, cost
		}
	}
	return best
}

// uncharged is Node.UnchargedAt for the start of an edge.
func (e *Edge) uncharged() int {
	if e.fromOutside() {
		return 0
	}
	return e.From.UnchargedAt(len(e.From.Insts))
}

// UnchargedAt returns how many instructions have run, just before instruction i of
// the node, that have not been subtracted from the budget yet.
func (n *Node) UnchargedAt(i int) int {
	if n.Polls {
		return i
	}
	return n.Uncharged + i
}
