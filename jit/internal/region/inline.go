package region

// This part of region formation is inlining. A direct call to a small function
// becomes a plain edge into a private copy of the function's blocks. The return
// still compares its address, unless constant folding proves it.

import "github.com/rvsim-project/rvsim/jit/internal/code"

const (
	maxInlineInsts = 128
	maxInlineDepth = 3
)

// An inlinedCall is one call that has been inlined. The nodes of its copy of the
// callee all point to it.
type inlinedCall struct {
	// caller is the inlined call that this one lies in, or nil.
	caller   *inlinedCall
	returnPC uint64
	depth    int
}

// mayInline reports whether the part of a callee that has run is small and returns.
func (g *grower) mayInline(call *Node) bool {
	if call.Block.Ending != code.Jumps || call.Depth == maxInlineDepth {
		return false
	}
	blocks, _, ok := g.explore(call.Block.Target, maxInlineInsts, func(b *code.Block, way int) bool {
		_, weight := estimateBranch(b, way, entryWeight)
		return weight >= MinTaken
	})
	return ok && anyFlow(blocks, Returns) && !anyFlow(blocks, JumpsIndirect, Stops)
}
