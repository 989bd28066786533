package closure

// This file builds a block's chain of steps.

import "github.com/rvsim-project/rvsim/internal/state"

// A form returns a step that performs a sequence of a block's instructions, and
// then leads to next. Calling a step costs as much as performing several
// instructions, which is why frequent sequences have fused forms.
type form func(t *Tier, block *Block, list []operands, next Step) Step

// A formNode is a node of formTrie, and stands for a sequence of templates. The
// root, at index 0, stands for the empty sequence.
type formNode struct {
	// form reaches memory through the TLB, and flatForm through the flat window. Both
	// are nil if the sequence is only the prefix of a longer one that has a form.
	form, flatForm form
	// children holds the node that each further template leads to, or 0.
	children [numTemplates]uint16
}

// maxFlatMisses is how often a block's loads and stores may need the hart before
// it changes from the flat window to the TLB. The TLB is slower, but it reaches
// high addresses and the bytes beside code.
const maxFlatMisses = 200

// Build gives a block, of which only the code.Block is set, its links and closures.
func (t *Tier) Build(b *Block) {
	b.length = int64(len(b.Insts))
	b.initLinks()
	if b.Mode&state.FlatData != 0 {
		b.flatMissesLeft = maxFlatMisses
	}
	t.replaceChains(b)
}

// NoteSlowPath records that the closures have left instruction i to the hart. If
// that happens to the block's loads and stores often, they change to the TLB.
func (t *Tier) NoteSlowPath(b *Block, i int) {
	if b.flatMissesLeft == 0 || !b.Insts[i].Op.IsAccess() {
		return
	}
	b.flatMissesLeft--
	if b.flatMissesLeft == 0 {
		t.replaceChains(b)
	}
}

// StepAfter returns the step that goes on after instruction i, which must not be
// the block's last.
func (t *Tier) StepAfter(b *Block, i int) Step {
	if b.resumes == nil {
		b.resumes = make([]Step, len(b.Insts))
	}
	if b.resumes[i] == nil {
		b.resumes[i] = t.buildChain(b, i+1)
	}
	return b.resumes[i]
}

// replaceChains builds the chain for the whole block, and drops any older chains.
func (t *Tier) replaceChains(b *Block) {
	b.first, b.resumes = t.buildChain(b, 0), nil
	if b.Counters != nil {
		first, entries := b.first, &b.Counters[0]
		b.first = func(c *state.CPU, b *Block, budget int64) (*state.CPU, *Block, int64, Step, Exit) {
			*entries++
			return first(c, b, budget)
		}
	}
}

// buildChain builds the fewest steps that perform a block from instruction from
// to its end, and returns the first of them.
func (t *Tier) buildChain(b *Block, from int) Step {
	list := t.operandsOf(b)[from:]

	// best[n] describes the shortest chain for list[:n]. Its last step covers
	// list[start:n] with the form at formTrie[node].
	var best [len(t.scratch) + 1]struct {
		steps, start uint8
		node         uint16
	}
	for start := range list {
		steps, node := best[start].steps+1, uint16(0)
		for i := start; i < len(list); i++ {
			node = formTrie[node].children[list[i].template]
			if node == 0 {
				break
			}
			if chain := &best[i+1]; formTrie[node].form != nil && (chain.node == 0 || steps < chain.steps) {
				chain.steps, chain.start, chain.node = steps, uint8(start), node
			}
		}
	}

	// A step holds its successor, so the chain is built from its end.
	var next Step
	for len(list) > 0 {
		chain := best[len(list)]
		build := formTrie[chain.node].form
		if b.flatMissesLeft > 0 {
			build = formTrie[chain.node].flatForm
		}
		next = build(t, b, list[chain.start:], next)
		list = list[:chain.start]
	}
	return next
}
