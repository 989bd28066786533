package main

import (
	"context"
	"encoding/json"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/rvsim-project/rvsim/internal/regress/runner"
	"github.com/rvsim-project/rvsim/trace"
)

// workerCommand is how `rvsim test` starts the processes that run its tests.
const workerCommand = "__worker"

func newWorkerCommand(env environment) *cobra.Command {
	return &cobra.Command{
		Use:    workerCommand,
		Hidden: true,
		RunE: func(*cobra.Command, []string) error {
			// Terminals and schedulers signal a whole group. It is for the pool to act.
			signal.Ignore(syscall.SIGINT, syscall.SIGTERM)
			return runner.Serve(env.stdin, env.stdout, simulateTest)
		},
	}
}

func simulateTest(ctx context.Context, in runner.Invocation) runner.Outcome {
	s := newSession(environment{stdin: in.Stdin, stdout: in.Stdout, stderr: in.Stderr}, runForm)
	s.coverageTaken = true
	s.config.Log = func(m trace.Message) {
		if !in.Claim(m) {
			s.log.print(m)
		}
	}
	if err := s.launch(ctx, in.Words); err != nil {
		return runner.Outcome{Err: err}
	}
	o := s.simulate()
	result := runner.Outcome{Stop: o.stop, Instructions: o.statistics.Instructions, Err: o.err}
	if s.coverage != nil && o.err == nil {
		result.Coverage, result.Err = json.Marshal(s.coverage.Data())
	}
	return result
}
