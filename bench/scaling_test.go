package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestGrowthIsJudgedOnTimeAndMemory(t *testing.T) {
	for _, c := range []struct {
		seconds   float64
		smallPeak uint64
		want      growth
	}{
		{5, 200, growth{Time: 5, Memory: 6, Met: true}},
		{11, 200, growth{Time: 11, Memory: 6}},
		{5, 100, growth{Time: 5, Memory: 12}},
		{5, 0, growth{Time: 5, Met: true}},
	} {
		all := comparison{Instructions: 1000, Results: []result{
			{Runner: subject, Seconds: []float64{c.seconds}, PeakBytes: 1200},
			{Runner: tenth, Seconds: []float64{1}, PeakBytes: c.smallPeak},
		}}
		all.summarise()
		assert.Equal(t, &c.want, all.Growth)
		assert.Zero(t, all.Results[1].MIPS)
	}
}
