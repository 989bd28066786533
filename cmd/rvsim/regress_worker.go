package main

import (
	"context"
	"encoding/json"
	"io"
	"os/signal"

	"github.com/spf13/cobra"

	"github.com/rvsim-project/rvsim/internal/attach/signature"
	"github.com/rvsim-project/rvsim/internal/regress/runner"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// workerCommand names the hidden command with which `rvsim test` starts the
// processes that run its tests.
const workerCommand = "__worker"

func newWorkerCommand(env environment) *cobra.Command {
	return &cobra.Command{
		Use:    workerCommand,
		Hidden: true,
		RunE: func(*cobra.Command, []string) error {
			// Terminals and schedulers signal a whole process group. Only the pool must
			// act on such a signal, so the workers ignore it.
			signal.Ignore(endingSignals()...)
			return runner.Serve(env.stdin, env.stdout, simulateTest)
		},
	}
}

// simulateTest is the runner.Simulator of a worker.
func simulateTest(ctx context.Context, in runner.Invocation) runner.Outcome {
	s := newSession(environment{stdin: in.Stdin, stdout: in.Stdout, stderr: in.Stderr}, runForm)
	s.coverageTaken = true
	ended := false
	s.config.Stdout, s.config.Stderr = mutedWriter{s.config.Stdout, &ended}, mutedWriter{s.config.Stderr, &ended}
	s.config.Log = func(m trace.Message) {
		if !in.Intercept(m) {
			s.log.print(m)
		}
	}
	if err := s.launch(ctx, in.Words); err != nil {
		return runner.Outcome{Err: err}
	}
	result := runner.Outcome{Warnings: s.log.heldWarnings()}
	var mustReport, exitsLate bool
	var lateCode int
	// A test that stopped at a symbol may be about to give its exit code, so this
	// group runs on to find that code. The group comes last, so that no count, trace
	// or profile includes the extra instructions.
	s.groups = append(s.groups, group{stopped: func() (err error) {
		if s.coverage != nil {
			result.Coverage, err = json.Marshal(s.coverage.Data())
		}
		if !in.JudgedBySignature() && !s.timeUp {
			// What the guest prints from its next instruction on is past the test's end.
			s.machine.OnReach(s.machine.PC(), func() { ended = true })
			mustReport = s.config.SignatureDump && signature.IsAt(s.machine, signature.DumpSymbol, signature.QuitSymbol)
			lateCode, exitsLate = diagnose.MachineOf(s.machine).RunToExit(s.ctx)
		}
		return err
	}})
	o := s.simulate()
	result.Stop = o.stop
	if exitsLate {
		result.Stop = sim.Stop{Reason: sim.Exited, ExitCode: lateCode}
	}
	result.Unreported = mustReport && result.Stop.Reason == sim.Finished
	if o.err != nil {
		result.Coverage = nil
	}
	result.Instructions, result.Err = o.statistics.Instructions, o.err
	return result
}

// mutedWriter drops what is written while *muted is true.
type mutedWriter struct {
	io.Writer
	muted *bool
}

func (w mutedWriter) Write(p []byte) (int, error) {
	if *w.muted {
		return len(p), nil
	}
	return w.Writer.Write(p)
}
