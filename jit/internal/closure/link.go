package closure

import (
	"math"
	"slices"

	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// A block has a link for each edge: code.ToEnd and code.ToTarget.
const numLinks = 2

// A Link leads from the end of a block straight to a successor, without a lookup.
type Link struct {
	target *Block
	// followed points to the edge's element of from.Followed.
	followed *uint64
	from     *Block
	// exit is what a step returns when it cannot enter the target.
	exit Exit
	edge int8
}

// nowhere is the target of a link that is not connected. No budget covers its
// length, so a step needs no separate test for it.
var nowhere = &Block{length: math.MaxInt64 / 2}

// initLinks gives each link its edge, and leaves it unconnected.
func (b *Block) initLinks() {
	edges := [numLinks]int8{code.ToTarget, code.ToEnd}
	if b.Ending == code.Falls || negatesComparison[b.Last().Op] {
		edges = [numLinks]int8{code.ToEnd, code.ToTarget}
	}
	for i, edge := range edges {
		b.links[i] = Link{target: nowhere, followed: &b.Followed[edge], from: b, exit: ^Exit(i), edge: edge}
	}
}

// Link returns the link of an exit that is [Exit.AtLink].
func (b *Block) Link(x Exit) *Link { return &b.links[^x] }

// Edge returns code.ToEnd or code.ToTarget.
func (l *Link) Edge() int { return int(l.edge) }

// IsConnected reports whether the link has a target.
func (l *Link) IsConnected() bool { return l.target != nowhere }

// Connect gives an unconnected link its target, unless the link could later lead
// to the wrong code. So under paging a link stays within its page, because any
// other page may be remapped at any time.
func (l *Link) Connect(to *Block) {
	from := l.from
	mappingIsFixed := from.Mode&state.FlatFetch != 0 || from.Mapping == to.Mapping
	if mappingIsFixed && from.Mode == to.Mode && from.Mode&state.Single == 0 && !from.discarded && !to.discarded {
		l.target = to
		to.incoming = append(to.incoming, l)
	}
}

func (l *Link) disconnect() {
	incoming := l.target.incoming
	last := len(incoming) - 1
	incoming[slices.Index(incoming, l)] = incoming[last]
	incoming[last] = nil
	l.target.incoming = incoming[:last]
	l.target = nowhere
}
