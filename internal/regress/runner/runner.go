// Package runner runs a suite's tests and judges them.
//
// Tests run in worker processes, one at a time in each. A worker serves many
// tests, since starting a process costs more than a short test does. One that
// dies or stops answering is replaced, and only its current test is lost.
package runner

import (
	"context"
	"sync"
	"time"

	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// Pool says how to run tests.
type Pool struct {
	// Jobs is how many tests run at once.
	Jobs int
	// Worker is the command line of a process that calls Serve.
	Worker []string
	// Command is the name of rvsim in the commands that reproduce failures.
	Command string
	// Grace is how long after a test's timeout its worker is killed.
	Grace time.Duration
}

// Run gives each test's result to done, one call at a time. It returns early if
// done fails or ctx ends; the tests under way then have no result.
func (p Pool) Run(ctx context.Context, tests suite.Suite, done func(*results.Result) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var mu sync.Mutex // The mutex guards tests and the calls of done.
	// exchange hands in a finished result, if there is one, and takes the next test.
	exchange := func(finished *results.Result) (next suite.Test, ok bool) {
		mu.Lock()
		defer mu.Unlock()
		if finished != nil && ctx.Err() == nil {
			if err := done(finished); err != nil {
				cancel(err)
			}
		}
		ok = len(tests) > 0 && ctx.Err() == nil
		if ok {
			next, tests = tests[0], tests[1:]
		}
		return next, ok
	}
	var slots sync.WaitGroup
	for range min(p.Jobs, len(tests)) {
		slots.Go(func() {
			s := slot{Pool: p}
			defer s.stopWorker()
			t, ok := exchange(nil)
			for ok {
				r, err := s.run(ctx, t)
				if err != nil {
					cancel(err)
				}
				t, ok = exchange(r)
			}
		})
	}
	slots.Wait()
	return context.Cause(ctx)
}

// slot runs one test at a time. A pool has up to Jobs slots.
type slot struct {
	Pool
	// worker is nil until a test needs it.
	worker *process
}

// run runs one test. It returns an error only if no worker can be started.
func (s *slot) run(ctx context.Context, t suite.Test) (*results.Result, error) {
	// The fingerprint is taken before the run, so that --resume repeats a test whose
	// files changed while it ran.
	started, before, j := time.Now(), fingerprint(t), newJob(t)
	r, retry, err := s.attempt(ctx, j)
	if retry && ctx.Err() == nil {
		r, _, err = s.attempt(ctx, j)
	}
	if err != nil {
		return nil, err
	}
	r.Name, r.Fingerprint = t.Name, before
	r.Seconds = float64(time.Since(started).Microseconds()) / 1e6
	if r.Status != results.Pass {
		r.Command = reproduction(hostShell(), s.Command, t)
	}
	return r, nil
}

// attempt gives the job to a worker. It asks for a retry if the worker died without
// a message, as when it is killed because another test has used up the host's
// memory.
func (s *slot) attempt(ctx context.Context, j job) (r *results.Result, retry bool, err error) {
	if s.worker == nil {
		s.worker, err = startProcess(ctx, s.Worker)
		if err != nil {
			return nil, false, err
		}
	}
	timeLimit := j.Settings.Timeout
	if timeLimit != 0 {
		timeLimit = max(timeLimit, timeLimit+s.Grace) // The sum may overflow.
	}
	r, overdue := s.worker.ask(j, timeLimit)
	if r != nil && !overdue {
		return r, false, nil
	}
	status, stderr := s.stopWorker()
	switch {
	case r != nil:
	case overdue:
		r = new(results.Result)
		r.Ending = suite.Timeout
		fail(r, results.Fail, results.Cause(suite.Timeout), "did not stop at its timeout of %v, and was killed", j.Settings.Timeout)
	default:
		r, retry = &results.Result{Stderr: stderr}, stderr == ""
		fail(r, results.Error, results.Crash, "the simulator's process died (%s)", status)
	}
	return r, retry, nil
}

func (s *slot) stopWorker() (status, stderr string) {
	if s.worker != nil {
		status, stderr = s.worker.stop()
		s.worker = nil
	}
	return status, stderr
}
