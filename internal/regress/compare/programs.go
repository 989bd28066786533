package compare

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/regress/runner"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
	"github.com/rvsim-project/rvsim/sim"
)

// listedFunctions is how many functions are listed without Options.All.
const listedFunctions = 25

// Run is one program's run.
type Run struct {
	Name         string
	Stop         sim.Stop
	Instructions uint64
	Functions    map[string]uint64
}

// Programs writes the comparison of two runs, and reports whether it passes.
func (o Options) Programs(w io.Writer, before, after Run) (ok bool) {
	oldEnding, oldHow := runner.DescribeStop(before.Stop)
	newEnding, newHow := runner.DescribeStop(after.Stop)
	fmt.Fprintf(w, "Old: %s\nNew: %s\n\n", plain.Line(before.Name+" "+oldHow), plain.Line(after.Name+" "+newHow))

	total := Change{"(total)", before.Instructions, after.Instructions}
	rows, unchanged := o.shorten(functionChanges(before, after))
	writeTable(w, "Function", append(rows, total))
	if unchanged > 0 {
		fmt.Fprintf(w, "\nThe total includes %s with no change; --all lists every one.\n", plain.Plural(unchanged, "function"))
	}
	if oldEnding == suite.Limit && newEnding == suite.Limit {
		fmt.Fprintln(w, "\nBoth runs reached the limit, so the totals cannot show which program is faster.")
	}

	var regressions []string
	if o.Threshold.exceededBy(total) {
		regressions = append(regressions, fmt.Sprintf("the total changed by %s, which is over %s", total.Percent(), o.Threshold))
	}
	// A program that breaks early is not faster.
	sameEnd := oldEnding == newEnding && before.Stop.ExitCode == after.Stop.ExitCode
	if succeeded := newEnding == suite.Exit && after.Stop.ExitCode == 0; newEnding == suite.Fault || !succeeded && !sameEnd {
		regressions = append(regressions, "the new program "+plain.Line(newHow))
	}
	return o.Threshold.conclude(w, regressions)
}

// functionChanges returns a row for each function. The largest changes come first,
// and among equal changes the busiest functions.
func functionChanges(before, after Run) []Change {
	var rows []Change
	for name, count := range before.Functions {
		rows = append(rows, Change{name, count, after.Functions[name]})
	}
	for name, count := range after.Functions {
		if _, ok := before.Functions[name]; !ok {
			rows = append(rows, Change{name, 0, count})
		}
	}
	slices.SortFunc(rows, func(a, b Change) int {
		return cmp.Or(cmp.Compare(b.size(), a.size()), cmp.Compare(b.New, a.New), cmp.Compare(a.Name, b.Name))
	})
	return rows
}

// shorten leaves out the unchanged rows, and adds up the smallest changes.
func (o Options) shorten(all []Change) (rows []Change, unchanged int) {
	if o.All {
		return all, 0
	}
	rows = changesOnly(all)
	unchanged = len(all) - len(rows)
	if len(rows) <= listedFunctions+1 {
		return rows, unchanged
	}
	rest := Change{Name: fmt.Sprintf("(%s more; --all lists them)", plain.Count(len(rows)-listedFunctions))}
	for _, c := range rows[listedFunctions:] {
		rest.Old, rest.New = rest.Old+c.Old, rest.New+c.New
	}
	return append(rows[:listedFunctions], rest), unchanged
}
