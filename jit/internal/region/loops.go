package region

// These two passes find the natural loop of each header's back edges, and then
// the induction variables of each loop: the registers that it changes only by
// adding constants.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
)

// A loop is a header and the nodes that lead to some of its back edges.
type loop struct {
	header *Node
	nodes  []*Node
	// contains is indexed by Node.Index.
	contains [maxNodes]bool
	// written holds the registers that may differ from one iteration to the next.
	// It is everything if the loop makes a call, or has a second entry.
	written Set
	// irregular holds the x registers that the loop writes other than by adding a
	// constant, and the f registers to which it may write anything but a single.
	irregular Set
	// strides holds the OR of the constants that are added to each x register. Its
	// low zero bits show the alignment that the loop preserves.
	strides [isa.F0]int32
}

func (r *Region) findLoops() {
	for _, n := range r.Nodes {
		if !slices.ContainsFunc(n.incoming, (*Edge).isBack) {
			continue
		}
		var hottest float32
		for _, e := range n.incoming {
			if e.isBack() {
				hottest = max(hottest, e.frequency())
			}
		}
		n.headed = r.loopAt(n, 0)
		n.hotPart = n.headed
		r.loops = append(r.loops, n.headed)
		// A region often starts in an inner loop, which then shares its header with
		// the outer one. The frequencies of the back edges tell the two apart.
		if inner := r.loopAt(n, hottest/4); len(inner.nodes) < len(n.headed.nodes) {
			n.hotPart = inner
			r.loops = append(r.loops, inner)
		}
		n.StartsHotLoop = hottest > 4 && hottest > n.frequency/2
	}
	slices.SortStableFunc(r.loops, func(a, b *loop) int { return len(b.nodes) - len(a.nodes) })
}

// loopAt returns the loop of the header's back edges that have at least the given frequency.
func (r *Region) loopAt(header *Node, frequency float32) *loop {
	l := &r.planner.loopPool.take(1)[0]
	l.header = header
	l.add(header)
	for _, e := range header.incoming {
		if e.isBack() && e.frequency() >= frequency {
			l.add(e.From)
		}
	}
	for i := 1; i < len(l.nodes); i++ {
		for _, e := range l.nodes[i].incoming {
			if e == r.Entry {
				l.written = everything
			} else {
				l.add(e.From)
			}
		}
	}
	return l
}

func (l *loop) add(n *Node) {
	if l.contains[n.Index] {
		return
	}
	l.contains[n.Index] = true
	l.nodes = append(l.nodes, n)
	for i := range n.Insts {
		l.written |= n.Insts[i].writes()
	}
	if n.Flow == Calls {
		l.written = everything
	}
}

// findInductionVariables runs after constant folding, which turns more additions
// into additions of constants. It also notes each node's innermost loop.
func (r *Region) findInductionVariables() {
	for _, l := range r.loops {
		for _, n := range l.nodes {
			n.innermost = l
			for i := range n.Insts {
				if in := &n.Insts[i]; r.addsConstant(in) && in.Rd == in.Rs1 {
					l.strides[in.Rd] |= in.Imm
				} else if !in.writesSingle() {
					l.irregular |= in.writes()
				}
			}
		}
	}
}
