package main

import (
	"context"
	"encoding/json"
	"os/signal"

	"github.com/spf13/cobra"

	"github.com/rvsim-project/rvsim/internal/regress/runner"
	"github.com/rvsim-project/rvsim/internal/signature"
	"github.com/rvsim-project/rvsim/sim"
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
			signal.Ignore(endingSignals()...)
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
	result := runner.Outcome{Warnings: s.log.heldWarnings()}
	// This comes last, so that no count, trace or profile sees what it runs.
	s.groups = append(s.groups, group{stopped: func() (err error) {
		if s.coverage != nil {
			result.Coverage, err = json.Marshal(s.coverage.Data())
		}
		if !in.Judged() && !s.timeUp {
			in.CloseStdout() // the run has flushed all of its own output
			result.Stop, result.Unreported = s.findExitCode()
		}
		return err
	}})
	o := s.simulate()
	if result.Stop.Reason != sim.Exited || o.stop.Reason != sim.Finished {
		result.Stop = o.stop
	}
	if o.err != nil {
		result.Coverage = nil
	}
	result.Instructions, result.Err = o.statistics.Instructions, o.err
	return result
}

// findExitCode looks past a symbol that has ended a test just before it could
// report. A test that --signaturedump has ended there has to.
func (s *session) findExitCode() (stop sim.Stop, unreported bool) {
	pc := s.machine.PC()
	stop = s.machine.RunToExit(s.ctx)
	isEnd := func(symbol string) bool {
		address, ok := s.machine.Symbol(symbol)
		return ok && address == pc
	}
	return stop, s.config.SignatureDump && stop.Reason != sim.Exited && (isEnd(signature.DumpSymbol) || isEnd(signature.QuitSymbol))
}
