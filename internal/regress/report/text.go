// Package report shows results: as text, as JUnit XML and as a web page.
package report

import (
	"fmt"
	"io"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/regress/results"
)

// shownLines is how many of a stream's last lines a failure shows as text.
const shownLines = 5

// maxShownWidth limits each of those lines, in characters.
const maxShownWidth = 200

// Text writes each failure, what is wrong with the set, and the summary.
func Text(w io.Writer, set *results.Set) error {
	err := set.Each(results.Entry.Failed, func(r *results.Result) error {
		_, err := io.WriteString(w, describe(r))
		return err
	})
	for _, problem := range set.Problems() {
		fmt.Fprintln(w, "INCOMPLETE", problem)
	}
	sum := set.Summary()
	fmt.Fprintf(w, "%s; %s\n", tally(sum), plain.Plural(sum.Instructions, "instruction"))
	return err
}

// describe returns a line for a result, and more for a failure.
func describe(r *results.Result) string {
	heading := fmt.Sprintf("%-5s %s (%s)\n", strings.ToUpper(string(r.Status)), r.Name, plain.Plural(r.Instructions, "instruction"))
	if r.Status == results.Pass {
		return heading
	}
	var out strings.Builder
	out.WriteString(heading)
	for line := range strings.Lines(explain(r, true)) {
		out.WriteString("      " + line)
	}
	return out.String()
}

// explain says why a test failed and how to run it again.
func explain(r *results.Result, withOutput bool) string {
	var out strings.Builder
	fmt.Fprintln(&out, r.Message)
	if d := r.Difference; d != nil {
		fmt.Fprintf(&out, "line %d expected: %s\nline %[1]d actual:   %[3]s\n", d.Line, d.Expected, d.Actual)
	} else if withOutput {
		writeLastLines(&out, "stdout", r.Stdout, r)
	}
	if withOutput {
		writeLastLines(&out, "stderr", r.Stderr, r)
	}
	fmt.Fprintln(&out, "reproduce:", r.Command)
	return out.String()
}

// writeLastLines writes the last lines of a test's output. It labels every line, so
// that none can be mistaken for a result or for a command to the CI system.
func writeLastLines(w io.Writer, label, text string, r *results.Result) {
	text = strings.TrimRight(text, "\n")
	if text == "" {
		return
	}
	lines := strings.Split(text, "\n")
	// A Go program that crashes gives the reason first, so show the start.
	if r.Cause == results.Crash {
		lines = lines[:min(len(lines), shownLines)]
	}
	for _, line := range lines[max(0, len(lines)-shownLines):] {
		if runes := []rune(line); len(runes) > maxShownWidth {
			line = string(runes[:maxShownWidth]) + "..."
		}
		fmt.Fprintf(w, "%s: %s\n", label, line)
	}
}

func tally(s results.Summary) string {
	text := fmt.Sprintf("%s: %s passed, %s failed", plain.Plural(s.Tests(), "test"), plain.Count(s.Passed), plain.Count(s.Failed))
	if s.Errors > 0 {
		text += ", " + plain.Plural(s.Errors, "error")
	}
	return text
}
