package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"
)

// A table prints a report as text. It prints each program as it finishes, because a
// whole benchmark takes minutes.
type table struct {
	out       io.Writer
	nameWidth int
}

func newTable(out io.Writer, programs []program) table {
	t := table{out, len("program")}
	for _, p := range programs {
		t.nameWidth = max(t.nameWidth, len(printable(p.name)))
	}
	return t
}

func (t table) row(name, runner, mips, seconds, spread, peak, ratio, notes string) {
	line := fmt.Sprintf("%-*s  %-11s %7s %8s %7s %8s %8s  %s", t.nameWidth, name, runner, mips, seconds, spread, peak, ratio, notes)
	fmt.Fprintln(t.out, strings.TrimRight(line, " "))
}

func (t table) header(r *report) {
	fmt.Fprintf(t.out, "%s; fastest of %d; ratio is rvsim's speed over the runner's\n\n", strings.TrimSpace(r.Platform+" "+r.Processor), r.Rounds)
	t.row("program", "runner", "MIPS", "seconds", "spread", "peak MiB", "ratio", "target")
}

func (t table) comparison(c comparison) {
	name := printable(c.Name)
	for _, r := range c.Results {
		seconds, ok := c.fastest(r.Runner)
		if !ok {
			t.row(name, r.Runner, "", "", "", "", "", "FAILED: "+r.Error)
			continue
		}
		t.row(name, r.Runner, optional(r.MIPS >= 1, "%.0f", r.MIPS), fmt.Sprintf("%.4f", seconds),
			optional(len(r.Seconds) > 1, "%.0f%%", 100*r.Spread),
			optional(r.PeakBytes != 0, "%.1f", float64(r.PeakBytes)/(1<<20)),
			optional(r.Ratio != 0 && r.Runner != subject, "%.2fx", r.Ratio), notes(c, r))
	}
	fmt.Fprintln(t.out)
}

func notes(c comparison, r result) string {
	var all []string
	for _, v := range c.Targets {
		if v.Runner == r.Runner {
			all = append(all, fmt.Sprintf("%.2fx %s, %s", v.Ratio, v.Peer, v.outcome()))
		}
	}
	if r.Runner == host && r.Ratio != 0 {
		all = append(all, hostDistance(r.Ratio))
	}
	if r.Runner == tenth && c.Growth != nil {
		all = append(all, c.Growth.String())
	}
	if r.OutputDiffers {
		all = append(all, "output differs from rvsim's")
	}
	return strings.Join(all, "; ")
}

func (t table) means(means []mean) {
	if len(means) > 0 {
		fmt.Fprintf(t.out, "Geometric mean of %s:\n", kindInteger)
	}
	for _, m := range means {
		note := ""
		if m.Target != nil {
			note = "; " + m.Target.outcome()
		} else if m.Peer == host {
			note = "; " + hostDistance(m.Ratio)
		}
		fmt.Fprintf(t.out, "  %5.2fx %s (n=%d)%s\n", m.Ratio, m.Peer, m.Programs, note)
	}
}

func (v targetResult) outcome() string { return outcome(v.AtLeast, v.Met) }

func outcome(target float64, met bool) string {
	if met {
		return fmt.Sprintf("target %gx met", target)
	}
	return fmt.Sprintf("target %gx MISSED", target)
}

func hostDistance(ratio float64) string {
	return fmt.Sprintf("rvsim takes %.2fx as long, far goal %gx", 1/ratio, hostGoal)
}

func optional(known bool, format string, value float64) string {
	if !known {
		return ""
	}
	return fmt.Sprintf(format, value)
}

// printable escapes whatever in a user's file name a terminal or an XML parser would not take as text.
func printable(text string) string {
	quoted := strconv.Quote(text)
	return quoted[1 : len(quoted)-1]
}
