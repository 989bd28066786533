package main

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
)

const (
	longest = 6
	// budget bounds the total size of the forms, and so the time that package jit takes to compile.
	budget = 4000
	// leastSources is how many different source programs must run a sequence.
	leastSources = 3
)

const chosenHeader = `# Each of these sequences gets a fused closure. "make -C corpus" chooses them again, and
# "go generate ./jit" then writes their code.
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
func formSize(kinds string) int { return len(kinds) + 2 }

// A formSet holds strings of kinds. Every single kind has a form too.
type formSet map[string]bool

// calls returns the fewest closures that perform each prefix and each suffix of a block.
func (f formSet) calls(kinds string) (before, after []int) {
	n := len(kinds)
	before, after = make([]int, n+1), make([]int, n+1)
	for i := 1; i <= n; i++ {
		before[i], after[n-i] = before[i-1]+1, after[n-i+1]+1
		for length := 2; length <= min(i, longest); length++ {
			if f[kinds[i-length:i]] {
				before[i] = min(before[i], before[i-length]+1)
			}
			if f[kinds[n-i:][:length]] {
				after[n-i] = min(after[n-i], after[n-i+length]+1)
			}
		}
	}
	return before, after
}

// credit adds to gains the calls that each candidate would save in a block, times weight.
func (f formSet) credit(gains map[string]float64, kinds string, weight float64) {
	before, after := f.calls(kinds)
	free := map[string]int{} // where a candidate's next occurrence may start
	for i, j := range spans(kinds) {
		s := kinds[i:j]
		saved := after[0] - (before[i] + 1 + after[j])
		if _, candidate := gains[s]; candidate && saved > 0 && i >= free[s] {
			gains[s] += weight * float64(saved)
			free[s] = j
		}
	}
}

// spans yields the bounds of every part of a block that could be fused.
func spans(kinds string) func(yield func(i, j int) bool) {
	return func(yield func(i, j int) bool) {
		for i := range len(kinds) {
			for j := i + 2; j <= min(len(kinds), i+longest); j++ {
				if !yield(i, j) {
					return
				}
			}
		}
	}
}

// weigh merges the programs' blocks.
func weigh(programs []program) map[string]float64 {
	weights := map[string]float64{}
	for _, p := range programs {
		total := 0.0
		for _, b := range p.blocks {
			total += math.Sqrt(b.runs) * float64(len(b.kinds))
		}
		for _, b := range p.blocks {
			weights[b.kinds] += math.Sqrt(b.runs) / total
		}
	}
	return weights
}

// candidates returns the sequences that enough sources run, each with a gain of zero.
func candidates(programs []program) map[string]float64 {
	gains, sources := map[string]float64{}, map[string][]string{}
	for _, p := range programs {
		source, _, _ := strings.Cut(p.name, ".")
		for _, b := range p.blocks {
			for i, j := range spans(b.kinds) {
				if s := b.kinds[i:j]; !slices.Contains(sources[s], source) {
					if sources[s] = append(sources[s], source); len(sources[s]) == leastSources {
						gains[s] = 0
					}
				}
			}
		}
	}
	return gains
}

// choose returns the sequences that are worth a form, as chosenHeader describes.
func choose(programs []program) formSet {
	chosen, weights, gains := formSet{}, weigh(programs), candidates(programs)
	blocks, names := slices.Sorted(maps.Keys(weights)), slices.Sorted(maps.Keys(gains))
	creditAll := func(containing string, sign float64) {
		for _, b := range blocks {
			if strings.Contains(b, containing) {
				chosen.credit(gains, b, sign*weights[b])
			}
		}
	}
	creditAll("", 1)
	for spent := 0; spent < budget; {
		best, bestWorth := "", 1e-9 // above what rounding leaves of a gain that has gone
		for _, s := range names {
			if worth := gains[s] / float64(formSize(s)); worth > bestWorth {
				best, bestWorth = s, worth
			}
		}
		if best == "" {
			break
		}
		creditAll(best, -1)
		chosen[best] = true
		creditAll(best, 1)
		spent += formSize(best)
	}
	return chosen
}

func writeChoice(w io.Writer, chosen formSet, kinds kindList) {
	var lines []string
	for s := range chosen {
		lines = append(lines, strings.Join(kinds.names(s), " "))
	}
	slices.Sort(lines)
	fmt.Fprintln(w, chosenHeader+strings.Join(lines, "\n"))
}

func writeScores(w io.Writer, forms formSet, programs []program) {
	for _, p := range programs {
		var insts, calls float64
		for _, b := range p.blocks {
			_, after := forms.calls(b.kinds)
			insts += b.runs * float64(len(b.kinds))
			calls += b.runs * float64(after[0])
		}
		fmt.Fprintf(w, "%.2f instructions a closure in %s\n", insts/calls, p.name)
	}
}
