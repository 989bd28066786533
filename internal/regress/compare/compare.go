// Package compare sets two programs' or two suites' instruction counts side by
// side, and judges the change. Counts are exact, and so is the arithmetic of
// the verdict.
package compare

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// Options are those of `rvsim compare`.
type Options struct {
	// Threshold is nil if the comparison is to give no verdict.
	Threshold *Threshold
	// All lists every row, and not only the largest changes.
	All bool
}

// Threshold is the most that a count may grow.
type Threshold struct {
	text    string
	percent *big.Rat
}

// ParseThreshold reads a percentage, with or without a percent sign.
func ParseThreshold(text string) (*Threshold, error) {
	text = strings.TrimSpace(strings.TrimSuffix(text, "%"))
	if strings.Trim(text, "0123456789.") == "" {
		if percent, ok := new(big.Rat).SetString(text); ok {
			return &Threshold{text, percent}, nil
		}
	}
	return nil, errors.New("expected a percentage such as 0, 2 or 0.5%")
}

func (t *Threshold) String() string { return t.text + "%" }

func (t *Threshold) exceededBy(c Change) bool {
	if t == nil || c.New <= c.Old {
		return false
	}
	growth, allowed := new(big.Rat).SetUint64(c.New-c.Old), new(big.Rat).SetUint64(c.Old)
	return growth.Mul(growth, big.NewRat(100, 1)).Cmp(allowed.Mul(allowed, t.percent)) > 0
}

// conclude writes the verdict and reports whether it is a pass. A nil threshold
// writes nothing, and passes.
func (t *Threshold) conclude(w io.Writer, regressions []string) (ok bool) {
	switch {
	case t == nil:
	case len(regressions) == 0:
		fmt.Fprintf(w, "PASS: no regression beyond %s\n", t)
	default:
		fmt.Fprintf(w, "FAIL: %s\n", strings.Join(regressions, "; "))
		return false
	}
	return true
}

// Change is the instruction count of a test or a function, before and after.
type Change struct {
	Name     string
	Old, New uint64
}

func changesOnly(rows []Change) []Change {
	return slices.DeleteFunc(slices.Clone(rows), func(c Change) bool { return c.Old == c.New })
}

func (c Change) size() uint64 { return max(c.Old, c.New) - min(c.Old, c.New) }

func (c Change) ratio() float64 {
	if c.Old == c.New {
		return 1
	}
	return float64(c.New) / float64(c.Old)
}

func (c Change) sign() string {
	switch {
	case c.New > c.Old:
		return "+"
	case c.New < c.Old:
		return "-"
	}
	return ""
}

// Delta formats the difference, with its sign.
func (c Change) Delta() string { return c.sign() + plain.Count(c.size()) }

// Percent formats the relative difference, with enough digits that a change never
// shows as zero.
func (c Change) Percent() string {
	switch c.Old {
	case c.New:
		return "0%"
	case 0:
		return "new"
	}
	percent := 100 * float64(c.size()) / float64(c.Old)
	return fmt.Sprintf("%s%.*f%%", c.sign(), max(2, -int(math.Floor(math.Log10(percent)))), percent)
}

// writeTable writes a line for each change. The names come last, where a long name
// cannot upset the columns.
func writeTable(w io.Writer, subject string, rows []Change) {
	lines := [][]string{{"Old", "New", "Change", "", subject}}
	for _, c := range rows {
		lines = append(lines, []string{plain.Count(c.Old), plain.Count(c.New), c.Delta(), c.Percent(), plain.Line(c.Name)})
	}
	var widths [4]int
	for _, cells := range lines {
		for i := range widths {
			widths[i] = max(widths[i], len(cells[i]))
		}
	}
	for _, cells := range lines {
		for i, width := range widths {
			fmt.Fprintf(w, "%*s  ", width, cells[i])
		}
		fmt.Fprintln(w, cells[len(widths)])
	}
}
