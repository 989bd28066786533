package main

import (
	"fmt"
	"math"
	"slices"
)

// A comparison is one program on every runner. The first result is rvsim's.
type comparison struct {
	Name         string         `json:"name"`
	Kind         kind           `json:"kind"`
	XLEN         int            `json:"xlen"`
	Args         []string       `json:"args,omitempty"`
	Instructions uint64         `json:"instructions"`
	Results      []result       `json:"results"`
	Targets      []targetResult `json:"targets,omitempty"`
	Growth       *growth        `json:"growth,omitempty"`
}

// A result is one program on one runner. A result with an error has no figures.
// Seconds has the time of each run. Spread is the slowest time over the fastest,
// less 1. Ratio is rvsim's speed over this runner's.
type result struct {
	Runner        string    `json:"runner"`
	Error         string    `json:"error,omitempty"`
	Seconds       []float64 `json:"seconds,omitempty"`
	MIPS          float64   `json:"mips,omitempty"`
	Spread        float64   `json:"spread,omitempty"`
	Ratio         float64   `json:"ratio,omitempty"`
	PeakBytes     uint64    `json:"peak_bytes,omitempty"`
	OutputDiffers bool      `json:"output_differs,omitempty"`
}

// record adds a run to the i-th result.
func (c *comparison) record(i int, s sample, err error) {
	r := &c.Results[i]
	if err == nil && c.Instructions == 0 {
		c.Instructions = s.instructions
	}
	if err == nil && s.instructions != 0 && s.instructions != c.Instructions {
		err = fmt.Errorf("counted %d instructions, but an earlier run counted %d", s.instructions, c.Instructions)
	}
	if err != nil {
		*r = result{Runner: r.Runner, Error: err.Error()}
		return
	}
	r.Seconds = append(r.Seconds, s.elapsed.Seconds())
	r.PeakBytes = max(r.PeakBytes, s.peakBytes)
}

// summarise derives the figures from the recorded runs, and checks the targets.
func (c *comparison) summarise() {
	for i := range c.Results {
		r := &c.Results[i]
		if best, ok := c.fastest(r.Runner); ok {
			r.Spread = slices.Max(r.Seconds)/best - 1
			// This runner does less work, so its speed is not comparable.
			if r.Runner == tenth {
				c.Growth = c.growthOver(*r)
				continue
			}
			r.MIPS = float64(c.Instructions) / best / 1e6
			r.Ratio, _ = c.ratio(subject, r.Runner)
		}
	}
	for _, t := range targets[c.Kind] {
		if ratio, ok := c.ratio(t.Runner, t.Peer); ok {
			c.Targets = append(c.Targets, t.judge(ratio))
		}
	}
}

func (c *comparison) fastest(runner string) (seconds float64, ok bool) {
	for _, r := range c.Results {
		if r.Runner == runner && len(r.Seconds) > 0 {
			seconds = slices.Min(r.Seconds)
		}
	}
	return seconds, seconds > 0
}

// ratio returns runner's speed over peer's, if both ran the program.
func (c *comparison) ratio(runner, peer string) (float64, bool) {
	own, ran := c.fastest(runner)
	other, peerRan := c.fastest(peer)
	if !ran || !peerRan {
		return 0, false
	}
	return other / own, true
}

// A mean is the geometric mean of rvsim's speed over a peer's.
type mean struct {
	Peer     string        `json:"peer"`
	Programs int           `json:"programs"`
	Ratio    float64       `json:"ratio"`
	Target   *targetResult `json:"target,omitempty"`
}

// integerMeans returns a mean over the programs of kindInteger for each peer that ran any.
func integerMeans(all []comparison) []mean {
	var means []mean
	for _, peer := range peerNames() {
		m, logs := mean{Peer: peer}, 0.0
		for _, c := range all {
			if ratio, ok := c.ratio(subject, peer); ok && c.Kind == kindInteger {
				logs += math.Log(ratio)
				m.Programs++
			}
		}
		if m.Programs == 0 {
			continue
		}
		m.Ratio = math.Exp(logs / float64(m.Programs))
		if peer == integerMeanTarget.Peer {
			m.Target = new(integerMeanTarget.judge(m.Ratio))
		}
		means = append(means, m)
	}
	return means
}
