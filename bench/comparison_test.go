package main

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// timed returns a summarised comparison of a billion instructions, with each runner's times in milliseconds.
func timed(name string, k kind, milliseconds map[string][]int) comparison {
	c := comparison{Name: name, Kind: k, XLEN: 64}
	for _, r := range allRunners(options{}) {
		if milliseconds[r.name] == nil {
			continue
		}
		c.Results = append(c.Results, result{Runner: r.name})
		for _, ms := range milliseconds[r.name] {
			c.record(len(c.Results)-1, sample{elapsed: time.Duration(ms) * time.Millisecond, instructions: 1e9}, nil)
		}
	}
	c.summarise()
	return c
}

func TestFiguresComeFromTheFastestRun(t *testing.T) {
	c := timed("calls", kindCalls, map[string][]int{subject: {375, 250}, closure: {4000}, qemuUser: {1000, 1100}})

	assert.Equal(t, result{Runner: subject, Seconds: []float64{0.375, 0.25}, MIPS: 4000, Spread: 0.5, Ratio: 1}, c.Results[0])
	assert.Equal(t, []targetResult{
		{target{subject, qemuUser, 3}, 4, true},
		{target{closure, qemuUser, 0.35}, 0.25, false},
	}, c.Targets)

	var text strings.Builder
	newTable(&text, nil).comparison(c)
	assert.Regexp(t, `calls +rvsim +4000 +0.2500 +50% +4.00x qemu-user, target 3x met\n`, text.String())
	assert.Contains(t, text.String(), "0.25x qemu-user, target 0.35x MISSED")
}

func TestMeanIsGeometricAndOverIntegerProgramsOnly(t *testing.T) {
	means := integerMeans([]comparison{
		timed("a", kindInteger, map[string][]int{subject: {1000}, qemuUser: {500}}),
		timed("b", kindInteger, map[string][]int{subject: {1000}, qemuUser: {4500}}),
		timed("c", kindFloat, map[string][]int{subject: {1000}, qemuUser: {9000}}),
	})
	require.Len(t, means, 1)
	assert.InDelta(t, 1.5, means[0].Ratio, 1e-9)
	assert.Equal(t, 2, means[0].Programs)
	assert.False(t, means[0].Target.Met)
}

func TestOneBadRunVoidsAResult(t *testing.T) {
	good := sample{elapsed: time.Second, instructions: 7}
	c := comparison{Name: "p", Kind: kindCalls, Results: []result{{Runner: subject}, {Runner: closure}, {Runner: qemuUser}}}
	for i := range c.Results {
		c.record(i, good, nil)
	}
	c.record(0, good, errors.New("exit status 1"))
	c.record(1, sample{elapsed: time.Second, instructions: 8}, nil)
	c.summarise()

	assert.Equal(t, result{Runner: subject, Error: "exit status 1"}, c.Results[0])
	assert.Contains(t, c.Results[1].Error, "counted 8 instructions")
	assert.Empty(t, c.Targets)
	assert.EqualError(t, (&report{Programs: []comparison{c}}).failure(), "failed: p on rvsim, p on closure")
}
