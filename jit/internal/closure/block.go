package closure

import (
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// A Block is a basic block with its closures. The fields that every entry touches
// come first, so that they share a line of the host's cache.
type Block struct {
	first  Step
	length int64 // in instructions
	// Countdown is how many more times closures may enter the block through a link
	// or the jump table. At zero they return an exit instead. The caller sets it, and
	// so gets to see the blocks that run often.
	Countdown int64
	// links[0] is followed by a jump, and by a branch whose template's comparison
	// holds. links[1] is followed when the comparison fails.
	links [numLinks]Link

	code.Block

	// resumes[i] is the chain that goes on after the hart has performed instruction
	// i. Each is built when it is first needed.
	resumes []Step
	// incoming lists the links that are connected to this block, in no order.
	incoming []*Link
	// flatMissesLeft is how many more loads and stores may need the hart before the
	// closures change from the flat window to the TLB. It is 0 if they use the TLB.
	flatMissesLeft uint8
	discarded      bool
}

// First returns the step that starts the block.
func (b *Block) First() Step { return b.first }

// Len returns the number of instructions, which is what entering the block costs.
func (b *Block) Len() int64 { return b.length }

// RunsAt reports whether b, which may be nil, is the block for pc in the given
// mode, as far as the fetch TLB knows.
func (b *Block) RunsAt(c *state.CPU, pc uint64, mode state.Mode) bool {
	return b != nil && b.PC == pc && b.Mode == mode && c.Fetch[state.FetchSlot(pc)] == b.Mapping
}

// Discard cuts the links into and out of the block, and prevents new ones.
func (b *Block) Discard() {
	b.discarded = true
	for _, l := range b.incoming {
		l.target = nowhere
	}
	b.incoming = nil
	for i := range b.links {
		if l := &b.links[i]; l.IsConnected() {
			l.disconnect()
		}
	}
}

// IsDiscarded reports whether Discard has been called.
func (b *Block) IsDiscarded() bool { return b.discarded }
