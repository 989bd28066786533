package main

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// A program holds the blocks that one guest ran.
type program struct {
	name   string
	blocks []block
}

// A block is the templates of a basic block, and how often it ran.
type block struct {
	templates sequence
	runs      float64
}

// A sample is one line of a profile: an instruction, and how often it ran.
type sample struct {
	pc, end  uint64
	template byte
	count    int64
}

// readProfile reads what bench/hotcode prints.
func readProfile(r io.Reader, templates templateList) ([]program, error) {
	var programs []program
	byName := map[string][]sample{}
	lines := bufio.NewScanner(r)
	for lines.Scan() {
		var name string
		var xlen int
		var raw uint32
		var x sample
		if _, err := fmt.Sscanf(lines.Text(), "%q %d %x %x %d", &name, &xlen, &x.pc, &raw, &x.count); err != nil {
			return nil, fmt.Errorf("profile line %q: %w", lines.Text(), err)
		}
		in := decode.Decode(raw, xlen)
		x.end, x.template = x.pc+in.Size(), templates.indexFor(&in)
		if byName[name] == nil {
			programs = append(programs, program{name: name})
		}
		byName[name] = append(byName[name], x)
	}
	for i, p := range programs {
		programs[i].blocks = blocksOf(byName[p.name], templates)
	}
	return programs, lines.Err()
}

// blocksOf recovers the blocks from samples that are sorted by address. A block
// starts at each instruction that ran more often than its predecessor fell into it.
func blocksOf(insts []sample, templates templateList) (blocks []block) {
	continues := func(i int) bool {
		return i > 0 && insts[i-1].end == insts[i].pc && !templates[insts[i-1].template].endsBlock
	}
	for i, first := range insts {
		runs := first.count
		if continues(i) {
			runs -= insts[i-1].count
		}
		if runs <= 0 {
			continue
		}
		indices := []byte{first.template}
		for j := i + 1; j < len(insts) && continues(j); j++ {
			indices = append(indices, insts[j].template)
		}
		for chunk := range slices.Chunk(indices, code.MaxInsts) {
			blocks = append(blocks, block{sequence(chunk), float64(runs)})
		}
	}
	return blocks
}
