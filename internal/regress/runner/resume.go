package runner

import (
	"cmp"
	"io"
	"slices"

	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// resumption is how a run continues an earlier result file.
type resumption struct {
	earlier *results.Set
	// run describes all the results that the file will hold.
	run results.Run
	// tests has this run's tests, under the names that the file uses.
	tests suite.Suite
	// others has the earlier results of tests that are not part of this run.
	others []results.Entry
}

// planResumption decides which earlier results stay in the file. It keeps those of
// tests outside the run's paths. If the paths cover a test that no longer exists,
// the test has left the suite and its result is dropped.
func planResumption(earlier *results.Set, run results.Run, scope suite.Scope, tests suite.Suite) resumption {
	plan := resumption{earlier: earlier, run: run, tests: tests}
	if len(earlier.Entries) == 0 {
		return plan
	}
	first := earlier.Runs()[0]
	prefix := findPrefix(earlier, run, scope, tests)
	renamed, asked := slices.Clone(tests), map[string]bool{}
	for i := range renamed {
		renamed[i].Name = prefix + renamed[i].Name
		asked[renamed[i].Name] = true
	}
	expected := 0
	for _, r := range earlier.Runs() {
		expected += r.Tests
	}
	for i, e := range earlier.Entries {
		switch {
		case i > 0 && e.Name == earlier.Entries[i-1].Name, !asked[e.Name] && scope.Covers(first.Root, e.Name):
			expected--
		case !asked[e.Name]:
			plan.others = append(plan.others, e)
		}
	}
	if len(plan.others) > 0 {
		// A file that was incomplete must not come to look complete.
		plan.run.Tests = max(expected, len(plan.others)+len(tests))
		plan.run.Suite, plan.run.Root, plan.tests = first.Suite, first.Root, renamed
	}
	return plan
}

// findPrefix returns the prefix that the earlier file puts before the names of these
// tests.
func findPrefix(earlier *results.Set, run results.Run, scope suite.Scope, tests suite.Suite) string {
	first := earlier.Runs()[0]
	// Equal suite IDs mean equal names, wherever the two runs started.
	if first.Suite == run.Suite {
		return ""
	}
	if first.Root != "" {
		return scope.PrefixFrom(first.Root)
	}
	// The file records no root, so try each prefix until a test's name matches.
	for _, prefix := range scope.Prefixes() {
		isThere := func(t suite.Test) bool {
			_, found := earlier.Find(prefix + t.Name)
			return found
		}
		if slices.ContainsFunc(tests, isThere) {
			return prefix
		}
	}
	return ""
}

// write starts the file anew with the results that still hold, and hands each to
// kept. It returns the tests that are still to run.
func (p resumption) write(w io.Writer, kept KeptFunc) (rest suite.Suite, err error) {
	if err := results.WriteRun(w, p.run); err != nil {
		return nil, err
	}
	if len(p.earlier.Entries) == 0 {
		return p.tests, nil
	}
	for _, entry := range p.others {
		r, err := entry.Read()
		if err == nil {
			err = cmp.Or(results.Write(w, r), kept(r, false))
		}
		if err != nil {
			return nil, err
		}
	}
	for _, t := range p.tests {
		var r *results.Result
		if entry, ok := p.earlier.Find(t.Name); ok {
			r, err = entry.Read()
			if err != nil {
				return nil, err
			}
		}
		if r == nil || r.Fingerprint != fingerprint(t) {
			rest = append(rest, t)
			continue
		}
		if err := cmp.Or(results.Write(w, r), kept(r, true)); err != nil {
			return nil, err
		}
	}
	return rest, nil
}
