package main

import (
	"os"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/outfile"
	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// claimFiles claims the reports. The caller must spare its own inputs, and then discard.
func (r *reportFlags) claimFiles(resume bool) {
	for _, f := range r.resultFiles() {
		if f.path == "" {
			continue
		}
		c := r.claim(f.output())
		c.keep = f == r.journal && (resume || r.isBaseline(f.path))
		// A flag whose value was forgotten takes the first operand.
		if holdsManifest(f.path) || f != r.journal && results.IsFile(f.path) {
			c.refuse("--%s would overwrite the manifest or result file '%s'; choose another file", f.flag, f.path)
		}
	}
}

// holdsManifest tells a manifest from a coverage file, which is JSON and is often named *.yaml too.
func holdsManifest(path string) bool {
	_, err := os.Stat(path)
	return err == nil && suite.IsManifest(path) && !suite.StartsWith(path, "{")
}

// holdsReport knows each kind of report by a mark near its start.
func holdsReport(path string) bool {
	start := suite.ReadStart(path, 256)
	marks := []string{`<testsuites name="rvsim"`, `<meta name="rvsim-schema"`, `"format": "rvsim-coverage"`, "rvsim coverage report"}
	return results.IsFile(path) || slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(start, mark) })
}

// filesOfResults returns the result files that paths stand for.
func filesOfResults(paths []string) (all []string) {
	for _, path := range paths {
		files, _ := results.Files(path) // opening them reports a failure
		all = append(all, files...)
	}
	return all
}

// isBaseline reports whether path is one of the baseline's files. The new results
// may take its place, since the baseline is read before the first test runs.
func (r *reportFlags) isBaseline(path string) bool {
	return slices.ContainsFunc(filesOfResults(r.baselinePaths), func(file string) bool { return outfile.Same(file, path) })
}

// spareBaseline spares the baseline from every output but the new results.
func (r *reportFlags) spareBaseline() {
	r.spare(slices.DeleteFunc(filesOfResults(r.baselinePaths), func(file string) bool { return outfile.Same(file, r.journal.path) })...)
}

// clearReports does for `rvsim report` all that comes before reading the results.
func (r *reportFlags) clearReports(paths []string) {
	r.claimFiles(false)
	r.spare(filesOfResults(paths)...)
	r.spareBaseline()
	r.discard()
}

// clearReports claims every file that the command or one of its tests writes, and
// discards the command's own. The suite is empty if it could not be loaded.
func (c *testCommand) clearReports(paths, controlFiles []string, all suite.Suite) {
	r := &c.reports
	r.claimFiles(c.journal.Resume)
	own := r.claims
	c.claimTestFiles(all)
	if len(r.claims) == 0 {
		return
	}
	r.spare(paths...)
	r.spareBaseline()
	r.spare(controlFiles...)
	r.spare(c.run.spell(asTyped).Inputs...)
	for path := range all.Inputs() {
		r.spare(path)
	}
	for _, report := range own {
		// Without the suite its inputs are unknown, and any other file may be one.
		if len(all) > 0 || holdsReport(report.Path) {
			report.discard()
		}
	}
}

// claimTestFiles lets tests share a file, but warns of it: each test's verdict
// still holds, and only one's output is left.
func (c *testCommand) claimTestFiles(all suite.Suite) {
	writer := map[*claim]string{}
	warned := map[*claim]bool{}
	for _, t := range all {
		for _, o := range t.Outputs() {
			switch other, found := c.reports.files.Find(o.Path); {
			case !found || writer[other] == "" || writer[other] == t.Name:
				o.Setting += " of the test " + t.Name
				writer[c.reports.claim(o)] = t.Name
			case !warned[other]:
				warned[other] = true
				c.warn("the tests %s and %s both write '%s', so the output of only one is kept", writer[other], t.Name, o.Path)
			}
		}
	}
}

// clearTestFiles discards the files of the tests that are about to run, which
// may fail or be interrupted before they come to do that themselves.
func (c *testCommand) clearTestFiles(tests suite.Suite) {
	var stale []*claim // all are found first, as removing a file changes how it is known
	for _, t := range tests {
		for _, o := range t.Outputs() {
			if claim, found := c.reports.files.Find(o.Path); found {
				stale = append(stale, claim)
			}
		}
	}
	for _, claim := range stale {
		claim.discard()
	}
}
