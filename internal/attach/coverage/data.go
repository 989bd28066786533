// Package coverage measures which instructions, operands, CSRs, traps and modes
// a program exercises, merges that over many runs, and reports what was missed.
package coverage

import (
	"math"
	"slices"
)

// The groups that do not belong to one instruction.
const (
	// These two groups have a bin for each mnemonic.
	groupRetired = "retired"
	groupTrapped = "trapped"
	// groupOther holds the steps that count as an instruction but have no mnemonic.
	groupOther = "other"

	groupCSRRead    = "csr read"
	groupCSRWritten = "csr written"
	groupException  = "exception"
	groupInterrupt  = "interrupt"
	groupMode       = "mode"
)

// counts holds how often each point was hit, by group and then by bin. In the
// groups of CSRs, traps and modes, a count of zero marks a point that the
// processor has, but that was not hit.
type counts map[string]map[string]uint64

func (c counts) add(group, bin string, n uint64) {
	if c[group] == nil {
		c[group] = map[string]uint64{}
	}
	c[group][bin] = sum(c[group][bin], n)
}

// addNonzero is like add, but makes no entry for a count of zero.
func (c counts) addNonzero(group, bin string, n uint64) {
	if n != 0 {
		c.add(group, bin, n)
	}
}

func (c counts) merge(other counts) {
	for group, bins := range other {
		for bin, n := range bins {
			c.add(group, bin, n)
		}
	}
}

func (c counts) total(groups ...string) (total uint64) {
	for _, group := range groups {
		for _, n := range c[group] {
			total = sum(total, n)
		}
	}
	return total
}

// sum saturates, so that an overflow cannot turn a hit into a miss.
func sum(a, b uint64) uint64 { return a + min(b, math.MaxUint64-a) }

// Data is the coverage of any number of runs. The zero value holds no runs.
//
// It always holds the counts of all points. Level and Extensions only choose the
// points that a summary is about.
type Data struct {
	Level      Level
	Extensions Extensions

	runs   uint64
	merged bool
	// processors is sorted, and has no duplicates.
	processors []processor
	counts     counts
}

// Merge adds other, which may be nil. The result has the higher level and the
// extensions of both.
func (d *Data) Merge(other *Data) {
	if other == nil || other.runs == 0 {
		return
	}
	if d.runs == 0 {
		d.counts, d.Extensions = counts{}, other.Extensions
	}
	d.Level, d.Extensions = max(d.Level, other.Level), d.Extensions.merge(other.Extensions)
	d.runs, d.merged = sum(d.runs, other.runs), true
	d.processors = sortedSet(slices.Concat(d.processors, other.processors))
	d.counts.merge(other.counts)
}
