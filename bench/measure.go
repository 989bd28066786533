package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

// A program gets extra rounds, up to maxRounds, until it has run for minTime.
const (
	minTime   = 500 * time.Millisecond
	maxRounds = 30
)

// A meter runs programs and times them.
type meter struct {
	rounds  int
	timeout time.Duration
	scratch string
}

// A sample is one successful run.
type sample struct {
	elapsed time.Duration
	// peakBytes is 0 if the peak is unknown.
	peakBytes uint64
	// instructions is 0 if the runner does not count them.
	instructions uint64
	output       [sha256.Size]byte
}

// compare runs p on every runner that can run it, in turns. The first runner is rvsim.
func (m meter) compare(ctx context.Context, p program, all []runner) comparison {
	c := comparison{Name: p.name, Kind: p.kind, XLEN: p.xlen, Args: p.args}
	var runners []runner
	for _, r := range all {
		if r.command(p, "") != nil {
			runners = append(runners, r)
			c.Results = append(c.Results, result{Runner: r.name})
		}
	}
	outputs := make([][sha256.Size]byte, len(runners))
	start := time.Now()
	for round := 0; m.wantsRound(round, time.Since(start)); round++ {
		for turn := range runners {
			i := (round + turn) % len(runners)
			if c.Results[i].Error == "" {
				s, err := m.run(ctx, runners[i], p)
				c.record(i, s, err)
				outputs[i] = s.output
			}
		}
	}
	for i := range c.Results {
		c.Results[i].OutputDiffers = p.fromUser && c.Results[0].Error == "" && outputs[i] != outputs[0]
	}
	c.summarise()
	return c
}

// wantsRound reports whether to run another round. With --rounds 1, there are no
// extra rounds.
func (m meter) wantsRound(done int, spent time.Duration) bool {
	return done < m.rounds || m.rounds > 1 && done < maxRounds && spent < minTime
}

func (m meter) run(ctx context.Context, r runner, p program) (sample, error) {
	stats := filepath.Join(m.scratch, "stats.json")
	if err := os.RemoveAll(stats); err != nil {
		return sample{}, err
	}
	ctx, cancel := context.WithTimeout(ctx, m.timeout)
	defer cancel()
	words := r.command(p, stats)
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	stdout, stderr := newTail(), newTail()
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = stdout, stderr, time.Second

	floor := resetPeakMemory()
	start := time.Now()
	err := cmd.Run()
	s := sample{elapsed: time.Since(start), output: stdout.sum()}
	switch {
	case err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded):
		return s, fmt.Errorf("still running after %v; raise --timeout", m.timeout)
	case err != nil:
		return s, fmt.Errorf("%w%s%s", err, stdout.lastLine(), stderr.lastLine())
	case !bytes.HasSuffix(stdout.end, []byte(r.passMark)):
		return s, fmt.Errorf("the program did not report success%s", stdout.lastLine())
	}
	if peak := peakMemory(cmd.ProcessState); peak > floor {
		s.peakBytes = peak
	}
	if r.counts {
		s.instructions, err = readCount(stats)
	}
	return s, err
}

func readCount(path string) (uint64, error) {
	var stats struct {
		Instructions uint64 `json:"instructions"`
	}
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &stats)
	}
	if err != nil {
		return 0, fmt.Errorf("reading rvsim's statistics: %w", err)
	}
	return stats.Instructions, nil
}
