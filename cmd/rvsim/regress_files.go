package main

import (
	"os"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/outfile"
	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// claimFiles claims the report files. The caller must then protect its own inputs,
// and call discard.
func (r *reportFlags) claimFiles(resume bool) {
	for _, f := range r.outputFiles() {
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

// holdsManifest reports whether path is an existing manifest. A coverage file is
// often named *.yaml too, but it holds JSON.
func holdsManifest(path string) bool {
	_, err := os.Stat(path)
	return err == nil && suite.IsManifest(path) && !suite.StartsWith(path, "{")
}

// holdsReport reports whether rvsim wrote the file as a report. Each kind of report
// has a mark near its start.
func holdsReport(path string) bool {
	start := suite.ReadStart(path, 256)
	marks := []string{`<testsuites name="rvsim"`, `<meta name="rvsim-schema"`, `"format": "rvsim-coverage"`, "rvsim coverage report"}
	return results.IsFile(path) || slices.ContainsFunc(marks, func(mark string) bool { return strings.Contains(start, mark) })
}

// filesOfResults returns the result files that paths stand for.
func filesOfResults(paths []string) (all []string) {
	for _, path := range paths {
		files, _ := results.Files(path) // A failure is reported when the files are opened.
		all = append(all, files...)
	}
	return all
}

// isBaseline reports whether path is one of the baseline's files. The new results
// may take its place, since the baseline is read before the first test runs.
func (r *reportFlags) isBaseline(path string) bool {
	return slices.ContainsFunc(filesOfResults(r.baselinePaths), func(file string) bool { return outfile.Same(file, path) })
}

// protectBaseline protects the baseline from every output except the new results.
func (r *reportFlags) protectBaseline() {
	r.protect(slices.DeleteFunc(filesOfResults(r.baselinePaths), func(file string) bool { return outfile.Same(file, r.journal.path) })...)
}

// clearReports claims the outputs of `rvsim report`, protects its inputs, and
// discards the reports of an earlier run.
func (r *reportFlags) clearReports(paths []string) {
	r.claimFiles(false)
	r.protect(filesOfResults(paths)...)
	r.protectBaseline()
	r.discard()
}

// clearReports claims every file that the command or one of its tests writes, and
// discards the command's own old reports. The suite is empty if it could not be
// loaded.
func (c *testCommand) clearReports(paths, controlFiles []string, all suite.Suite) {
	r := &c.reports
	r.claimFiles(c.journal.Resume)
	own := r.claims
	c.claimTestFiles(all)
	if len(r.claims) == 0 {
		return
	}
	r.protect(paths...)
	r.protectBaseline()
	r.protect(controlFiles...)
	r.protect(c.run.toWords(asTyped).Inputs...)
	for path := range all.Inputs() {
		r.protect(path)
	}
	for _, report := range own {
		// Without the suite, its inputs are unknown. Any file that is not a report could
		// be an input, and is kept.
		if len(all) > 0 || holdsReport(report.Path) {
			report.discard()
		}
	}
}

// claimTestFiles claims the files that the tests write. Two tests may share a file,
// since their verdicts still hold. They get a warning, because only one test's
// output is kept.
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

// clearTestFiles discards the old output files of the tests that are about to run. A
// test may fail or be interrupted before it discards them itself.
func (c *testCommand) clearTestFiles(tests suite.Suite) {
	// All the claims are looked up first, because removing a file changes how the set
	// identifies it.
	var stale []*claim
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
