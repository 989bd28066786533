package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rvsim-project/rvsim/internal/host/outfile"
	"github.com/rvsim-project/rvsim/internal/regress/report"
	"github.com/rvsim-project/rvsim/internal/regress/results"
)

func newReportCommand(env environment) regressCommand {
	var reports reportFlags
	cmd := &cobra.Command{
		Use:     "report [flags] FILE...",
		Short:   "Merge result files into one summary, JUnit file or web page",
		Example: "  rvsim report results/*.jsonl\n  rvsim report --html report.html --baseline yesterday results",
	}
	onValueError(cmd, reports.clearReports)
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		reports.clearReports(paths)
		defer reports.close()
		if err := reports.open(); err != nil {
			return err
		}
		if len(paths) == 0 {
			return errors.New("no results to report; name the files of `rvsim test --results`, or their directory")
		}
		set, err := results.Open(paths...)
		if err != nil {
			return err
		}
		defer set.Close()
		out := reports.textOutput(cmd, env)
		if err := cmp.Or(report.Text(out, set), set.Each(results.Entry.HasCoverage, reports.coverage.Add)); err != nil {
			return err
		}
		return cmp.Or(reports.write(out, set, (*results.Set).Problems), failUnless(set.Summary().OK() && len(set.Problems()) == 0))
	}
	return regressCommand{cmd, reports.flags, nil}
}

// reportFlags holds the flags that `rvsim report` shares with `rvsim test`.
type reportFlags struct {
	// journal is the --results file, which only `rvsim test` writes.
	journal                      outputFile
	junit, html                  outputFile
	coverageData, coverageReport outputFile
	baselinePaths                []string
	showUncovered                bool

	fileClaims
	baseline *results.Set
	coverage report.Coverage
}

func (r *reportFlags) flags() []flag {
	file := func(f *outputFile, name, help string) flag {
		f.flag = name
		return flag{name: name, arg: "file", set: setString(&f.path), help: help}
	}
	return []flag{
		file(&r.junit, "junit", "Write the results as JUnit XML"),
		file(&r.html, "html", "Write the results as one web page"),
		{name: "baseline", arg: "file", syntax: repeatable, set: appendString(&r.baselinePaths), help: "Show on that page what changed since these results"},
		file(&r.coverageData, "outputfile", "Write the merged coverage in the form that --inputfiles reads"),
		file(&r.coverageReport, "reportfile", "Write the merged coverage as a report"),
		{name: "countthreshold", arg: "integer", set: setUint(&r.coverage.Threshold), help: "Count a point as covered once it is hit this often (default 1)"},
		{name: "showuncovered", set: setBool(&r.showUncovered), help: "List what the coverage missed"},
	}
}

func (r *reportFlags) needResults() bool { return r.junit.path != "" || r.html.path != "" }

func (r *reportFlags) needCoverage() bool {
	return r.coverageData.path != "" || r.coverageReport.path != "" || r.showUncovered
}

func (r *reportFlags) outputFiles() []outputFile {
	return []outputFile{r.journal, r.junit, r.html, r.coverageData, r.coverageReport}
}

// textOutput returns standard output, or standard error if one of the output files
// is standard output.
func (r *reportFlags) textOutput(cmd *cobra.Command, env environment) io.Writer {
	stdout, isFile := env.stdout.(*os.File)
	if isFile && slices.ContainsFunc(r.outputFiles(), func(f outputFile) bool { return f.path != os.DevNull && outfile.Is(f.path, stdout) }) {
		return cmd.ErrOrStderr()
	}
	return cmd.OutOrStdout()
}

// open checks the flags and reads the baseline, before any test has run.
func (r *reportFlags) open() (err error) {
	if err := cmp.Or(r.refusal(), r.checkOutputs(r.outputFiles()...)); err != nil {
		return err
	}
	if len(r.baselinePaths) == 0 {
		return nil
	}
	if r.html.path == "" {
		return errors.New("--baseline needs --html; `rvsim compare` shows the changes as text")
	}
	r.baseline, err = results.Open(r.baselinePaths...)
	return err
}

func (r *reportFlags) close() {
	r.restoreModes()
	if r.baseline != nil {
		r.baseline.Close()
	}
}

// write writes every report, even if one of them fails. The set may be nil if
// needResults is false.
func (r *reportFlags) write(out io.Writer, set *results.Set, problems func(*results.Set) []string) error {
	coverage := r.coverage.Summary()
	err := errors.Join(
		r.junit.save(func(w io.Writer) error { return report.JUnit(w, set, problems(set)) }),
		r.html.save(func(w io.Writer) error {
			return report.Page{Results: set, Problems: problems(set), Baseline: r.baseline, Coverage: coverage}.Write(w)
		}),
	)
	if coverage == nil {
		if r.needCoverage() {
			err = errors.Join(err, errors.New("the results hold no coverage; run the tests with --cover basic"))
		} else if r.coverage.Threshold != 0 {
			fmt.Fprintln(out, usageWarning("--countthreshold has no effect: the results hold no coverage"))
		}
		return err
	}
	writeReport := func(w io.Writer) error { return coverage.WriteText(w, r.showUncovered) }
	if r.showUncovered && r.coverageReport.path == "" {
		_ = writeReport(out) // The console reports its own errors.
	} else {
		for _, line := range coverage.Totals() {
			fmt.Fprintln(out, line)
		}
	}
	return errors.Join(err, r.coverageData.save(r.coverage.Data.Write), r.coverageReport.save(writeReport))
}
