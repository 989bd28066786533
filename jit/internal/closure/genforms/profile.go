package main

import (
	"bufio"
	"fmt"
	"io"

	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/jit/internal/code"
)

// A program is the blocks that one guest ran.
type program struct {
	name   string
	blocks []block
}

// A block is a string of kinds, each a byte that indexes the kindList.
type block struct {
	kinds string
	runs  float64
}

// An executed is one line of a profile.
type executed struct {
	pc, end uint64
	kind    byte
	count   int64
}

// readProfile reads what bench/hotcode prints.
func readProfile(r io.Reader, kinds kindList) ([]program, error) {
	var programs []program
	byName := map[string][]executed{}
	lines := bufio.NewScanner(r)
	for lines.Scan() {
		var name string
		var xlen int
		var raw uint32
		var x executed
		if _, err := fmt.Sscanf(lines.Text(), "%q %d %x %x %d", &name, &xlen, &x.pc, &raw, &x.count); err != nil {
			return nil, fmt.Errorf("profile line %q: %w", lines.Text(), err)
		}
		in := decode.Decode(raw, xlen)
		x.end, x.kind = x.pc+in.Size(), kinds.of(user{in.Op, in.Width})
		if byName[name] == nil {
			programs = append(programs, program{name: name})
		}
		byName[name] = append(byName[name], x)
	}
	for i, p := range programs {
		programs[i].blocks = blocksOf(byName[p.name], kinds)
	}
	return programs, lines.Err()
}

// blocksOf starts a block wherever more executions arrive than come from the instruction before.
func blocksOf(insts []executed, kinds kindList) (blocks []block) {
	continues := func(i int) bool { return i > 0 && insts[i-1].end == insts[i].pc && !kinds[insts[i-1].kind].ends }
	for i, first := range insts {
		runs := first.count
		if continues(i) {
			runs -= insts[i-1].count
		}
		if runs <= 0 {
			continue
		}
		run := []byte{first.kind}
		for j := i + 1; j < len(insts) && continues(j); j++ {
			run = append(run, insts[j].kind)
		}
		for ; len(run) > 0; run = run[min(len(run), code.MaxInsts):] {
			blocks = append(blocks, block{string(run[:min(len(run), code.MaxInsts)]), float64(runs)})
		}
	}
	return blocks
}
