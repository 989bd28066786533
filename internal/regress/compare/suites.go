package compare

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/regress/results"
)

// Suites is two sets of results, matched by the names of their tests.
type Suites struct {
	// Compared has the tests with an exact count in both sets, the worst change first.
	Compared []Change
	// Total is the sum of Compared.
	Total Change
	// These lists name the other tests. The inexact ones ended at a timeout or at the
	// output limit, so their counts depend on the host.
	Broken, Fixed, Failing, Inexact, Added, Removed []string
}

// Match compares two sets of results.
func Match(before, after *results.Set) *Suites {
	s := &Suites{Total: Change{Name: "(total)"}}
	for _, e := range after.Entries {
		switch old, found := before.Find(e.Name); {
		case !found:
			s.Added = append(s.Added, e.Name)
		case e.Failed() && old.Failed():
			s.Failing = append(s.Failing, e.Name)
		case e.Failed():
			s.Broken = append(s.Broken, e.Name)
		case old.Failed():
			s.Fixed = append(s.Fixed, e.Name)
		case !e.Exact() || !old.Exact():
			s.Inexact = append(s.Inexact, e.Name)
		default:
			s.Compared = append(s.Compared, Change{e.Name, old.Instructions, e.Instructions})
			s.Total.Old, s.Total.New = s.Total.Old+old.Instructions, s.Total.New+e.Instructions
		}
	}
	for _, old := range before.Entries {
		if _, found := after.Find(old.Name); !found {
			s.Removed = append(s.Removed, old.Name)
		}
	}
	slices.SortStableFunc(s.Compared, func(a, b Change) int { return cmp.Compare(b.ratio(), a.ratio()) })
	return s
}

// Changed returns the rows of Compared whose counts differ.
func (s *Suites) Changed() []Change { return changesOnly(s.Compared) }

// Tally sums up Compared in words.
func (s *Suites) Tally() string {
	counts := map[string]int{}
	for _, c := range s.Compared {
		counts[c.sign()]++
	}
	return fmt.Sprintf("%s compared: %s slower, %s faster, %s unchanged",
		plain.Plural(len(s.Compared), "test"), plain.Count(counts["+"]), plain.Count(counts["-"]), plain.Count(counts[""]))
}

// List is some tests whose counts cannot be compared.
type List struct {
	Title string
	Names []string
}

// Lists returns the tests that were not compared, by reason. It leaves out empty
// lists.
func (s *Suites) Lists() []List {
	return slices.DeleteFunc([]List{
		{"Newly failing", s.Broken}, {"Newly passing", s.Fixed}, {"Still failing", s.Failing},
		{"No exact count", s.Inexact}, {"Added", s.Added}, {"Removed", s.Removed},
	}, func(l List) bool { return len(l.Names) == 0 })
}

// Results writes the comparison of two suites, and reports whether it passes.
// It refuses results that are incomplete, whose gaps could hide a regression.
func (o Options) Results(w io.Writer, before, after *results.Set) (ok bool, err error) {
	s := Match(before, after)
	if err := cmp.Or(checkComplete("old", before, s.Added), checkComplete("new", after, s.Removed)); err != nil {
		return false, err
	}
	rows, over := s.Changed(), 0
	if o.All {
		rows = slices.Clone(s.Compared)
	}
	for i, c := range rows {
		if o.Threshold.exceededBy(c) {
			rows[i].Name += "  <- over " + o.Threshold.String()
			over++
		}
	}
	writeTable(w, "Test", append(rows, s.Total))
	fmt.Fprintln(w)
	for _, list := range s.Lists() {
		for _, name := range list.Names {
			fmt.Fprintf(w, "%s: %s\n", list.Title, name)
		}
	}
	fmt.Fprintln(w, s.Tally())

	var regressions []string
	if over > 0 {
		regressions = append(regressions, fmt.Sprintf("%s grew by over %s", plain.Plural(over, "test"), o.Threshold))
	}
	if len(s.Broken) > 0 {
		regressions = append(regressions, plain.Plural(len(s.Broken), "test")+" stopped passing")
	} else if len(s.Compared) == 0 {
		regressions = append(regressions, "no test passes under the same name in both")
	}
	return o.Threshold.conclude(w, regressions), nil
}

// checkComplete returns an error if the set is incomplete. A missing shard counts
// only if the set lacks some tests of the other side, which absent names. So one
// shard can be compared with the same shard of another run.
func checkComplete(side string, set *results.Set, absent []string) error {
	problems := set.ShardProblems()
	if len(absent) > 0 {
		problems = set.Problems()
	}
	if len(problems) > 0 {
		return fmt.Errorf("in the %s results, %s", side, problems[0])
	}
	return nil
}
