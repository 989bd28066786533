package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/spf13/cobra"

	"github.com/rvsim-project/rvsim/internal/attach/profile"
	"github.com/rvsim-project/rvsim/internal/regress/compare"
	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// compareCommand is `rvsim compare`.
type compareCommand struct {
	run     runFlags
	options compare.Options
}

func newCompareCommand() regressCommand {
	c := &compareCommand{run: runFlags{shared: true, common: []string{"argv", "finishafter", "isa", "override", "variant"}}}
	cmd := &cobra.Command{
		Use:     "compare [flags] OLD NEW",
		Short:   "Compare the instruction counts of two programs, or of two suites' results",
		Example: "  rvsim compare old.elf new.elf --argv input.txt\n  rvsim compare --threshold 2% main.jsonl branch.jsonl",
		RunE:    c.execute,
	}
	return regressCommand{cmd, c.flags, &c.run}
}

func (c *compareCommand) flags() []flag {
	return []flag{
		{name: "threshold", arg: "percent", set: setParsed(&c.options.Threshold, compare.ParseThreshold), help: "Fail if a program or test needs over this much more, or has stopped passing"},
		{name: "all", set: setBool(&c.options.All), help: "List every function or test, not only those that changed most"},
	}
}

func (c *compareCommand) execute(cmd *cobra.Command, paths []string) error {
	if len(paths) != 2 {
		return errors.New("expected OLD and NEW: two ELF files, or two result files or directories of them; a program's arguments follow --argv")
	}
	if slices.ContainsFunc(paths, suite.IsELF) {
		return c.programs(cmd, paths)
	}
	var sets [2]*results.Set
	for i, path := range paths {
		set, err := results.Open(path)
		if err != nil {
			return err
		}
		defer set.Close()
		sets[i] = set
	}
	// This is only a warning, because the flag may come from IMPERAS_TOOLS.
	if n := len(c.run.settings); n > 0 {
		text := fmt.Sprintf("--%s has no effect on result files", c.run.settings[n-1].name)
		fmt.Fprintln(cmd.ErrOrStderr(), usageWarning(text))
	}
	ok, err := c.options.Results(cmd.OutOrStdout(), sets[0], sets[1])
	return cmp.Or(err, failUnless(ok))
}

func (c *compareCommand) programs(cmd *cobra.Command, paths []string) error {
	if i := slices.IndexFunc(paths, results.IsFile); i >= 0 {
		return fmt.Errorf("'%s' holds results and '%s' is a program; name two of a kind", paths[i], paths[1-i])
	}
	ctx, cancel := context.WithCancelCause(cmd.Context())
	defer cancel(nil)
	var runs [2]compare.Run
	var warnings [2][]string
	var both sync.WaitGroup
	for i, path := range paths {
		both.Go(func() {
			s := newSession(environment{}, runForm)
			s.named.inputs = slices.Concat(paths, controlFilesOf(cmd.Flags()))
			var err error
			runs[i], warnings[i], err = s.countRun(ctx, path, c.run.toWords(asTyped))
			if err != nil {
				cancel(err)
			}
		})
	}
	both.Wait()
	if cmd.Context().Err() != nil {
		return exitStatus(interruptStatus(cmd.Context()))
	}
	if err := context.Cause(ctx); err != nil {
		return err
	}
	for _, warning := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(warnings[:]...)))) {
		fmt.Fprintln(cmd.ErrOrStderr(), warning)
	}
	return failUnless(c.options.Programs(cmd.OutOrStdout(), runs[0], runs[1]))
}

// countRun runs a program with no input, and counts its instructions by function. Of
// the run's output, it keeps only the warnings from set-up.
func (s *session) countRun(ctx context.Context, path string, flags suite.Flags) (run compare.Run, warnings []string, err error) {
	if err := s.launch(ctx, slices.Concat(flags.Words, []string{"--", path}, flags.Args)); err != nil {
		return run, nil, err
	}
	warnings = s.log.heldWarnings()
	counts := s.machine.CountExecutions()
	o := s.simulate()
	if o.err != nil {
		return run, nil, fmt.Errorf("%s: %w", path, o.err)
	}
	return compare.Run{Name: path, Stop: o.stop, Instructions: o.statistics.Instructions, Functions: profile.ByFunction(counts(), s.config.VariantFor)}, warnings, nil
}
