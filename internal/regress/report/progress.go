package report

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

const (
	redrawInterval = 100 * time.Millisecond
	maxBarWidth    = 40
	// maxWarnings is how many different warnings a run shows.
	maxWarnings = 10
)

// Progress shows a run as it goes.
type Progress struct {
	Out   io.Writer
	Total int
	Shard suite.Shard
	// Scheduler names what chose the shard, unless the user did. Skipped is the
	// number of tests in the other shards.
	Scheduler string
	Skipped   int
	// Quiet leaves out the passes and the progress bar.
	Quiet bool
	// Width returns the width of a terminal, on which a progress bar replaces the
	// lines of the passes. It is nil for any other output.
	Width func() int

	mu      sync.Mutex
	summary results.Summary
	// kept counts the results in summary that come from an earlier run.
	kept int
	// others sums up the earlier results of tests that are not part of this run.
	others results.Summary
	// warnings lists the warnings shown so far.
	warnings []string
	started  time.Time
	// redraw is nil unless there is a progress bar.
	redraw *time.Timer
	// drawn is the number of columns that the bar now fills.
	drawn int
}

// KeepOther notes an earlier result of a test that is not part of this run. It must
// be called before Start.
func (p *Progress) KeepOther(r *results.Result) { p.others.Add(r.Brief) }

// Keep counts a result of an earlier run. It must be called before Start.
func (p *Progress) Keep(r *results.Result) {
	p.kept++
	p.summary.Add(r.Brief)
	if r.Status != results.Pass {
		fmt.Fprint(p.Out, describe(r))
	}
}

// Start announces the run. The caller must call Finish.
func (p *Progress) Start() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.started = time.Now()
	if p.Shard != suite.Whole {
		fmt.Fprintf(p.Out, "Shard %s has %s\n", p.Shard, plain.Plural(p.Total, "test"))
	}
	if p.Scheduler != "" && p.Skipped > 0 {
		fmt.Fprintf(p.Out, "Because of %s, this job skips %s of %s; to run them all, give --shard 1/1\n",
			p.Scheduler, plain.Count(p.Skipped), plain.Plural(p.Total+p.Skipped, "test"))
	}
	if p.others.Tests() > 0 {
		fmt.Fprintf(p.Out, "The file also keeps the results of other tests (%s)\n", tally(p.others))
	}
	if p.kept > 0 {
		fmt.Fprintf(p.Out, "Resuming: %s kept, %s to run\n", plain.Plural(p.kept, "result"), plain.Count(p.Total-p.kept))
	}
	if p.Width != nil && !p.Quiet {
		p.redraw = time.AfterFunc(0, p.draw)
	}
}

// Add shows a new result.
func (p *Progress) Add(r *results.Result) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.summary.Add(r.Brief)
	if r.Status != results.Pass || p.Width == nil && !p.Quiet {
		fmt.Fprint(p.Out, p.erase()+describe(r))
	}
	for _, warning := range r.Warnings {
		if len(p.warnings) < maxWarnings && !slices.Contains(p.warnings, warning) {
			p.warnings = append(p.warnings, warning)
			fmt.Fprintf(p.Out, "%s%s (first in %s)\n", p.erase(), warning, r.Name)
		}
	}
}

// Finish writes the summary, and returns it.
func (p *Progress) Finish() results.Summary {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.redraw != nil {
		p.redraw.Stop()
		p.redraw = nil
	}
	line := tally(p.summary)
	if left := p.Total - p.summary.Tests(); left > 0 {
		line += fmt.Sprintf("; %s more did not finish", plain.Count(left))
	}
	fmt.Fprintf(p.Out, "%s%s; %s in %.2f s\n", p.erase(), line, plain.Plural(p.summary.Instructions, "instruction"), time.Since(p.started).Seconds())
	return p.summary
}

func (p *Progress) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.redraw == nil {
		return
	}
	bar := progressBar(p.summary, p.Total, time.Since(p.started), p.Width()-1) // A full line would wrap.
	fmt.Fprint(p.Out, p.erase()+bar)
	p.drawn = len(bar)
	p.redraw.Reset(redrawInterval)
}

// erase returns the text that erases the bar. It uses no escape sequence, because
// older Windows consoles would print one.
func (p *Progress) erase() string {
	if p.drawn == 0 {
		return ""
	}
	blank := strings.Repeat(" ", p.drawn)
	p.drawn = 0
	return "\r" + blank + "\r"
}

func progressBar(s results.Summary, total int, elapsed time.Duration, width int) string {
	text := fmt.Sprintf("%d/%d, %d failed, %v", s.Tests(), total, s.Failed+s.Errors, elapsed.Truncate(time.Second))
	if barWidth := min(maxBarWidth, width-len(text)-len("[] ")); barWidth > 0 {
		text = fmt.Sprintf("[%-*s] %s", barWidth, strings.Repeat("=", barWidth*s.Tests()/max(1, total)), text)
	}
	return text[:min(len(text), max(0, width))]
}
