package main

// This file chooses the sequences that get fused forms.

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
)

const (
	// maxFused is the most instructions that one form performs.
	maxFused = 6
	// maxTotalSize bounds the sum of formSize, and so the time that package closure takes to compile.
	maxTotalSize = 4000
	// minSources is how many different source programs must run a sequence.
	minSources = 3
)

const chosenHeader = `# Each of these sequences gets a fused form. "make -C corpus" chooses them again, and
# "go generate ./jit/..." then writes their code.
#
# They come from a dynamic profile of the programs in corpus/Makefile: the workloads of testdata
# and picolibc, for RV32 and RV64, at -O0, -O2 and -Os, with soft and hard floating point. Every
# build weighs the same, and within it a block weighs the square root of its count, so that no loop
# dominates. A sequence must occur in three different source programs. The one that saves the most
# closure calls for its size is taken, again and again, until the budget of compile time is spent.
#
# To see how they suit any program, from the repository's root:
#
#	go run ./bench/hotcode PROGRAM.elf | go run ./jit/internal/closure/genforms score
`

// formSize estimates the cost of compiling a form, in instructions.
func formSize(s sequence) int { return len(s) + 2 }

// A formSet holds the sequences that have a form. A template alone always has
// one, whether or not it is in the set.
type formSet map[sequence]bool

// calls returns the fewest steps that perform each prefix and each suffix of a
// block: before[i] is for block[:i], and after[i] for block[i:].
func (f formSet) calls(block sequence) (before, after []int) {
	n := len(block)
	before, after = make([]int, n+1), make([]int, n+1)
	for i := 1; i <= n; i++ {
		before[i], after[n-i] = before[i-1]+1, after[n-i+1]+1
		for length := 2; length <= min(i, maxFused); length++ {
			if f[block[i-length:i]] {
				before[i] = min(before[i], before[i-length]+1)
			}
			if f[block[n-i:][:length]] {
				after[n-i] = min(after[n-i], after[n-i+length]+1)
			}
		}
	}
	return before, after
}

// credit adds to gains the calls that each candidate would save in a block, times weight.
func (f formSet) credit(gains map[sequence]float64, block sequence, weight float64) {
	before, after := f.calls(block)
	// Occurrences of a candidate must not overlap, so the next starts at nextStart or later.
	nextStart := map[sequence]int{}
	for i, j := range spans(block) {
		s := block[i:j]
		saved := after[0] - (before[i] + 1 + after[j])
		if _, candidate := gains[s]; candidate && saved > 0 && i >= nextStart[s] {
			gains[s] += weight * float64(saved)
			nextStart[s] = j
		}
	}
}

// spans yields the bounds of every part of a block that could be fused.
func spans(block sequence) func(yield func(i, j int) bool) {
	return func(yield func(i, j int) bool) {
		for i := range len(block) {
			for j := i + 2; j <= min(len(block), i+maxFused); j++ {
				if !yield(i, j) {
					return
				}
			}
		}
	}
}

// weigh returns the weight of each distinct block, summed over the programs.
func weigh(programs []program) map[sequence]float64 {
	weights := map[sequence]float64{}
	for _, p := range programs {
		total := 0.0
		for _, b := range p.blocks {
			total += math.Sqrt(b.runs) * float64(len(b.templates))
		}
		for _, b := range p.blocks {
			weights[b.templates] += math.Sqrt(b.runs) / total
		}
	}
	return weights
}

// candidates returns the sequences that enough sources run, each with a gain of zero.
func candidates(programs []program) map[sequence]float64 {
	gains, sources := map[sequence]float64{}, map[sequence][]string{}
	for _, p := range programs {
		source, _, _ := strings.Cut(p.name, ".")
		for _, b := range p.blocks {
			for i, j := range spans(b.templates) {
				s := b.templates[i:j]
				if slices.Contains(sources[s], source) {
					continue
				}
				sources[s] = append(sources[s], source)
				if len(sources[s]) == minSources {
					gains[s] = 0
				}
			}
		}
	}
	return gains
}

// choose returns the sequences that are worth a form, as chosenHeader describes.
func choose(programs []program) formSet {
	chosen, weights, gains := formSet{}, weigh(programs), candidates(programs)
	blocks, sequences := slices.Sorted(maps.Keys(weights)), slices.Sorted(maps.Keys(gains))
	creditAll := func(containing sequence, sign float64) {
		for _, b := range blocks {
			if strings.Contains(b, containing) {
				chosen.credit(gains, b, sign*weights[b])
			}
		}
	}
	creditAll("", 1)
	for spent := 0; spent < maxTotalSize; {
		// Rounding leaves a tiny remainder of a gain that has been taken back in full.
		best, bestWorth := "", 1e-9
		for _, s := range sequences {
			if worth := gains[s] / float64(formSize(s)); worth > bestWorth {
				best, bestWorth = s, worth
			}
		}
		if best == "" {
			break
		}
		// The new form changes the gains only in the blocks that contain its sequence.
		creditAll(best, -1)
		chosen[best] = true
		creditAll(best, 1)
		spent += formSize(best)
	}
	return chosen
}

func writeChoice(w io.Writer, chosen formSet, templates templateList) {
	var lines []string
	for s := range chosen {
		lines = append(lines, strings.Join(templates.names(s), " "))
	}
	slices.Sort(lines)
	fmt.Fprintln(w, chosenHeader+strings.Join(lines, "\n"))
}

func writeScores(w io.Writer, forms formSet, programs []program) {
	for _, p := range programs {
		var insts, calls float64
		for _, b := range p.blocks {
			_, after := forms.calls(b.templates)
			insts += b.runs * float64(len(b.templates))
			calls += b.runs * float64(after[0])
		}
		fmt.Fprintf(w, "%.2f instructions a closure in %s\n", insts/calls, p.name)
	}
}
