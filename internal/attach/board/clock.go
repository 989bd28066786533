package board

import (
	"math"
	"math/bits"
	"time"
)

// timebase is the frequency of mtime. Programs written for QEMU's board assume it.
const timebase = 10_000_000

// A clock converts between cycles and other measures of simulated time, exactly.
type clock struct {
	m Machine
	// hz is the number of cycles in a second.
	hz uint64
}

func newClock(m Machine) clock { return clock{m, uint64(math.Round(m.NominalMIPS() * 1e6))} }

// ticks returns how often mtime has counted.
func (c clock) ticks() uint64 {
	ticks, _ := scale(c.m.Cycles(), timebase, c.hz)
	return ticks
}

// cycleOf returns the first cycle at which the clock reaches the given ticks. For a cycle
// in the upper half of the range it returns never, because a machine that skipped so far
// ahead could overflow its counter.
func (c clock) cycleOf(ticks uint64) uint64 {
	cycle, remainder := scale(ticks, c.hz, timebase)
	if cycle >= math.MaxInt64 {
		return never
	}
	return cycle + min(remainder, 1)
}

func (c clock) cycles(d time.Duration) uint64 {
	cycles, _ := scale(uint64(d), c.hz, uint64(time.Second))
	return cycles
}

func (c clock) duration(cycles uint64) time.Duration {
	d, _ := scale(cycles, uint64(time.Second), c.hz)
	return time.Duration(min(d, math.MaxInt64))
}

// scale returns n*mul/div, or never if that overflows.
func scale(n, mul, div uint64) (quotient, remainder uint64) {
	hi, lo := bits.Mul64(n, mul)
	if hi >= div {
		return never, 0
	}
	return bits.Div64(hi, lo, div)
}
