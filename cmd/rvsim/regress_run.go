package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/rvsim-project/rvsim/internal/host/outfile"
	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/internal/regress/report"
	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/runner"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

const (
	defaultTimeout   = time.Minute
	defaultMaxOutput = 64 << 20
	maxJobs          = 4096
	maxWarnings      = 10
)

// testCommand is `rvsim test`.
type testCommand struct {
	env      environment
	run      runFlags
	reports  reportFlags
	defaults suite.Settings
	journal  runner.Journal
	shard    suite.Shard
	jobs     int
	quiet    bool

	// scheduler names what chose the shard. It is empty if the user did.
	scheduler string
	// warnings are about the suite as a whole, and not about one test.
	warnings []string
}

func newTestCommand(env environment) regressCommand {
	if env.getenv == nil {
		env.getenv = func(string) string { return "" }
	}
	c := &testCommand{env: env, defaults: suite.Settings{Timeout: defaultTimeout, MaxOutput: defaultMaxOutput}}
	c.run = runFlags{shared: true, common: []string{"cover", "finishafter", "isa", "memorylimit", "override", "variant"}}
	cmd := &cobra.Command{
		Use:     "test [flags] PATH...",
		Short:   "Run a suite of ELF files, directories or YAML manifests",
		Example: "  rvsim test build/tests\n  rvsim test --junit junit.xml --results results.jsonl --resume suite.yaml",
		RunE:    c.execute,
	}
	onValueError(cmd, func(paths []string) {
		_, _ = c.prepare(cmd, paths) // Only the first mistake is reported.
	})
	return regressCommand{cmd, c.flags, &c.run}
}

func (c *testCommand) flags() []flag {
	return append([]flag{
		{name: "jobs", short: "j", arg: "integer", set: setParsed(&c.jobs, parseJobs), help: "Run this many tests at once (default: one for each core)"},
		{name: "timeout", arg: "duration", set: setParsed(&c.defaults.Timeout, suite.ParseTimeout), help: "Fail a test that takes longer (default 1m; 0 for no limit)"},
		{name: "maxoutput", arg: "size", set: setParsed(&c.defaults.MaxOutput, usertext.Size), help: "Fail a test that prints more (default 64M)"},
		{name: "shard", arg: "I/N", set: setParsed(&c.shard, suite.ParseShard), help: "Run part I of N (default: as Slurm, GitLab or Bazel says, or 1/1)"},
		{name: "results", arg: "file", set: setString(&c.journal.Path), help: "Write each result as it finishes, as JSON Lines"},
		{name: "resume", set: setBool(&c.journal.Resume), help: "Run only the tests that --results lacks, or that have changed"},
		{name: "quiet", set: setBool(&c.quiet), help: "Print only the failures and the summary"},
	}, c.reports.flags()...)
}

func parseJobs(text string) (int, error) {
	n, err := usertext.Uint(text)
	if err != nil || n < 1 || n > maxJobs {
		return 0, fmt.Errorf("expected a number from 1 to %d", maxJobs)
	}
	return int(n), nil
}

func (c *testCommand) execute(cmd *cobra.Command, paths []string) error {
	defer c.reports.close()
	all, err := c.prepare(cmd, paths)
	if err != nil {
		return err
	}
	if err := c.reports.open(); err != nil {
		return err
	}
	scope, err := suite.NewScope(paths)
	if err != nil {
		return err
	}
	for _, text := range c.warnings {
		fmt.Fprintln(cmd.ErrOrStderr(), usageWarning(text))
	}
	err = c.runShard(cmd.Context(), c.reports.textOutput(cmd, c.env), scope, all)
	return cmp.Or(c.journal.Close(), err)
}

// prepare loads the suite. Even if that fails, it removes the reports of an earlier run.
func (c *testCommand) prepare(cmd *cobra.Command, paths []string) (suite.Suite, error) {
	usage := c.complete(paths)
	all, err := c.load(paths)
	c.clearReports(paths, controlFilesOf(cmd.Flags()), all)
	return all, cmp.Or(usage, err)
}

func (c *testCommand) warn(format string, args ...any) {
	if text := plain.Line(fmt.Sprintf(format, args...)); len(c.warnings) < maxWarnings && !slices.Contains(c.warnings, text) {
		c.warnings = append(c.warnings, text)
	}
}

// complete checks the command line, and fills in what it leaves to the environment.
func (c *testCommand) complete(paths []string) (err error) {
	c.jobs = cmp.Or(c.jobs, runtime.GOMAXPROCS(0)) // GOMAXPROCS respects affinity and a container's quota.
	c.reports.junit.path = cmp.Or(c.reports.junit.path, c.env.getenv(suite.BazelJUnitVariable))
	c.reports.journal = outputFile{"results", c.journal.Path}
	c.journal.Spool = c.reports.needResults()
	if len(paths) == 0 {
		return errors.New("no tests to run; name ELF files, directories or YAML manifests, or see --help")
	}
	if c.journal.Resume && c.journal.Path == "" {
		return errors.New("--resume needs --results, the file to resume from")
	}
	if c.shard == (suite.Shard{}) {
		c.shard, err = suite.ScheduledShard(c.env.getenv)
		c.scheduler = suite.ShardSource(c.env.getenv)
	}
	return err
}

func (c *testCommand) load(paths []string) (suite.Suite, error) {
	resolve := asTyped
	// A manifest's tests run in its directory, so they need absolute paths.
	if slices.ContainsFunc(paths, suite.IsManifest) {
		resolve = absolute
	}
	flags := c.run.toWords(resolve)
	if c.reports.needCoverage() && !slices.Contains(flags.Words, "--cover") {
		c.defaults.Flags.Words = []string{"--cover", "basic"}
	}
	c.defaults.Flags = c.defaults.Flags.With(flags)
	c.defaults.CommandWords = len(c.defaults.Flags.Words)
	all, err := suite.Loader{Defaults: c.defaults, ParseFlags: parseManifestFlags, Warn: c.warn}.Load(paths)
	if err == nil && len(all) == 0 {
		err = errors.New(`found no tests; a manifest lists them below "tests:"`)
	}
	return all, err
}

func absolute(path string) string {
	working, _ := os.Getwd() // A failure is reported when the suite is loaded.
	return suite.Resolve(working, path)
}

func (c *testCommand) runShard(ctx context.Context, out io.Writer, scope suite.Scope, all suite.Suite) error {
	self, err := c.env.executable()
	if err != nil {
		return fmt.Errorf("cannot find rvsim's own executable, which runs the tests: %w", err)
	}
	pool := runner.Pool{Jobs: c.jobs, Worker: []string{self, workerCommand}, Command: commandName(self), Grace: gracePeriod}
	tests := all.Select(c.shard)
	progress := &report.Progress{Out: out, Total: len(tests), Shard: c.shard, Scheduler: c.scheduler, Skipped: len(all) - len(tests), Quiet: c.quiet, Width: c.terminalWidth()}
	run := results.Run{Version: currentVersion(), Started: time.Now().UTC().Truncate(time.Second), Suite: all.ID(), Index: c.shard.Index, Count: c.shard.Count, Tests: len(tests), Root: scope.Root()}
	rest, err := c.journal.Begin(run, scope, tests, func(r *results.Result, asked bool) error {
		if asked {
			progress.Keep(r)
		} else {
			progress.KeepOther(r)
		}
		return c.reports.coverage.Add(r)
	})
	if err != nil {
		return err
	}
	c.clearTestFiles(rest)
	progress.Start()
	err = pool.Run(ctx, rest, func(r *results.Result) error {
		progress.Add(r)
		return cmp.Or(c.journal.Add(r), c.reports.coverage.Add(r))
	})
	summary := progress.Finish()
	if ctx.Err() != nil {
		err = exitStatus(interruptStatus(ctx))
	}
	return cmp.Or(c.writeReports(out), err, failUnless(summary.OK()))
}

func (c *testCommand) writeReports(out io.Writer) (err error) {
	var set *results.Set
	if c.journal.Spool {
		set, err = c.journal.Results()
		if err != nil {
			return err
		}
	}
	// This run has only its own shard, so the other shards do not count as missing.
	return c.reports.write(out, set, (*results.Set).ShardProblems)
}

// commandName returns what to type to start the given executable.
func commandName(executable string) string {
	found, err := exec.LookPath("rvsim")
	if err != nil || !outfile.Same(found, executable) {
		return executable
	}
	return "rvsim"
}

// terminalWidth returns a function that gives the width of the terminal, or nil if
// no person is watching. CI systems often give their jobs a terminal, so they are
// ruled out by name.
func (c *testCommand) terminalWidth() func() int {
	f, ok := c.env.stdout.(*os.File)
	if !ok || !term.IsTerminal(int(f.Fd())) || c.env.getenv("TERM") == "dumb" || c.env.getenv("CI") != "" {
		return nil
	}
	return func() int {
		width, _, _ := term.GetSize(int(f.Fd()))
		return cmp.Or(max(width, 0), 80)
	}
}
