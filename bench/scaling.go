package main

import "fmt"

// sweepingData returns a program that four times adds 3 to a word in every 16 of size bytes, and
// checks the total.
func sweepingData(size int) string {
	return fmt.Sprintf(`
	.org 0x10000
	li s0, 4
pass:	li t0, %[1]d; li t1, %[1]d+%[2]d; li a0, 0
word:	lw t2, 0(t0); addi t2, t2, 3; sw t2, 0(t0); add a0, a0, t2
	addi t0, t0, 16; bltu t0, t1, word
	addi s0, s0, -1; bnez s0, pass
	li t0, %[2]d/16*12; sub a0, a0, t0; snez a0, a0
	li a7, 93; ecall`, dataAddress, size)
}

// A growth is rvsim's cost for a program over its cost for a tenth of the code or data.
type growth struct {
	Time   float64 `json:"time"`
	Memory float64 `json:"memory,omitempty"` // This is 0 if either peak is unknown.
	Met    bool    `json:"met"`
}

const maxGrowth = 10

// growthOver compares rvsim's result with small, the result for a tenth of the size.
// It returns nil unless both have figures.
func (c *comparison) growthOver(small result) *growth {
	time, ok := c.ratio(tenth, subject)
	if !ok {
		return nil
	}
	g := growth{Time: time}
	if small.PeakBytes != 0 {
		g.Memory = float64(c.Results[0].PeakBytes) / float64(small.PeakBytes)
	}
	g.Met = max(g.Time, g.Memory) <= maxGrowth
	return &g
}

func (g growth) String() string {
	return fmt.Sprintf("ten times the size takes %.1fx the time%s, %s",
		g.Time, optional(g.Memory != 0, " and %.1fx the memory", g.Memory), outcome(maxGrowth, g.Met))
}
