package region

// These passes order the nodes, estimate how often each runs, and find the loops.

import (
	"slices"

	"github.com/rvsim-project/rvsim/internal/isa"
)

func (r *Region) order() {
	var follow func(e *Edge)
	follow = func(e *Edge) {
		if e == nil || e.To == nil || e.To.Index != 0 {
			return
		}
		n := e.To
		n.Index = -1
		// Going the likely way first makes back edges of the hot loops' own.
		follow(n.likeliest())
		for _, e := range n.Out {
			follow(e)
		}
		r.Nodes = append(r.Nodes, n)
	}
	follow(r.Entry)
	slices.Reverse(r.Nodes)
	for i, n := range r.Nodes {
		n.Index = i
	}
}

// estimateFrequencies lets the branch probabilities flow through the graph. A
// few rounds undercount long loops, but keep neighbours in proportion.
func (r *Region) estimateFrequencies() {
	const rounds, settled = 48, 1.01
	for range rounds {
		moving := false
		for _, n := range r.Nodes {
			var sum float32
			for _, e := range n.in {
				sum += e.frequency()
			}
			moving = moving || sum > settled*n.frequency
			n.frequency = sum
		}
		if !moving {
			return
		}
	}
}

// A loop is the nodes that lead to some back edges of a header.
type loop struct {
	header *Node
	nodes  []*Node
	holds  [maxNodes]bool
	// written may differ between two passes through the header. It is everything
	// if the loop calls out, or has a second way in.
	written Set
	// jumbled is written here by more than constant steps, or for f registers singles.
	jumbled Set
	strides [isa.F0]int32 // those steps, ORed
}

func (r *Region) findLoops() {
	for _, n := range r.Nodes {
		var hottest float32
		for _, e := range n.in {
			if e.isBack() {
				hottest = max(hottest, e.frequency())
			}
		}
		if !slices.ContainsFunc(n.in, (*Edge).isBack) {
			continue
		}
		// An outer loop may share the header, for a region often starts in an inner one.
		n.heads = r.loopAt(n, 0)
		n.core = n.heads
		r.loops = append(r.loops, n.heads)
		if core := r.loopAt(n, hottest/4); len(core.nodes) < len(n.heads.nodes) {
			n.core = core
			r.loops = append(r.loops, core)
		}
		n.HotLoop = hottest > 4 && hottest > n.frequency/2
	}
	slices.SortStableFunc(r.loops, func(a, b *loop) int { return len(b.nodes) - len(a.nodes) })
}

// studyLoops notes how each loop changes its registers, once constants are folded.
func (r *Region) studyLoops() {
	for _, l := range r.loops {
		for _, n := range l.nodes {
			n.inner = l
			for i := range n.Ops {
				if op := &n.Ops[i]; r.isStep(op) && op.Rd == op.Rs1 {
					l.strides[op.Rd] |= op.Imm
				} else if !op.writesSingle() {
					l.jumbled |= op.writes()
				}
			}
		}
	}
}

// loopAt returns the loop of those back edges that are taken at least so often.
func (r *Region) loopAt(header *Node, frequency float32) *loop {
	l := &r.planner.loopPool.take(1)[0]
	l.header = header
	l.add(header)
	for _, e := range header.in {
		if e.isBack() && e.frequency() >= frequency {
			l.add(e.From)
		}
	}
	for i := 1; i < len(l.nodes); i++ {
		for _, e := range l.nodes[i].in {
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
	if l.holds[n.Index] {
		return
	}
	l.holds[n.Index], l.nodes = true, append(l.nodes, n)
	for i := range n.Ops {
		l.written |= n.Ops[i].writes()
	}
	if n.Flow == Calls {
		l.written = everything
	}
}
