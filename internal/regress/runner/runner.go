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
	Jobs    int      // how many at once
	Worker  []string // a command that calls Serve
	Command string   // the name of rvsim in the commands that reproduce failures
	// Grace is how long after a test's timeout its worker is killed.
	Grace time.Duration
}

// Run gives each test's result to done, one call at a time. It returns early if
// done fails or ctx ends; the tests under way then have no result.
func (p Pool) Run(ctx context.Context, tests suite.Suite, done func(*results.Result) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var mu sync.Mutex // guards tests and done
	exchange := func(finished *results.Result) (next suite.Test, ok bool) {
		mu.Lock()
		defer mu.Unlock()
		if finished != nil && ctx.Err() == nil {
			if err := done(finished); err != nil {
				cancel(err)
			}
		}
		if ok = len(tests) > 0 && ctx.Err() == nil; ok {
			next, tests = tests[0], tests[1:]
		}
		return next, ok
	}
	var slots sync.WaitGroup
	for range min(p.Jobs, len(tests)) {
		slots.Go(func() {
			s := slot{Pool: p}
			defer s.retire()
			for t, ok := exchange(nil); ok; {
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

// slot is one of a pool's jobs.
type slot struct {
	Pool
	worker *process // nil until it is needed
}

// run fails only if no worker can be started.
func (s *slot) run(ctx context.Context, t suite.Test) (*results.Result, error) {
	// The fingerprint comes first, so a file that changes meanwhile is run again.
	started, before, j := time.Now(), fingerprint(t), newJob(t)
	r, again, err := s.attempt(ctx, j)
	if again && ctx.Err() == nil {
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

// attempt asks for another if the worker was killed from outside, as when
// another test has used up the host's memory.
func (s *slot) attempt(ctx context.Context, j job) (r *results.Result, again bool, err error) {
	if s.worker == nil {
		if s.worker, err = startProcess(ctx, s.Worker); err != nil {
			return nil, false, err
		}
	}
	patience := j.Settings.Timeout
	if patience != 0 {
		patience = max(patience, patience+s.Grace) // the sum may overflow
	}
	r, overdue := s.worker.ask(j, patience)
	if r != nil && !overdue {
		return r, false, nil
	}
	status, lastWords := s.retire()
	switch {
	case r != nil:
	case overdue:
		r = new(results.Result)
		r.Ending = suite.Timeout
		fail(r, results.Fail, results.Cause(suite.Timeout), "did not stop at its timeout of %v, and was killed", j.Settings.Timeout)
	default:
		r, again = &results.Result{Stderr: lastWords}, lastWords == ""
		fail(r, results.Error, results.Crash, "the simulator's process died (%s)", status)
	}
	return r, again, nil
}

func (s *slot) retire() (status, lastWords string) {
	if s.worker != nil {
		status, lastWords = s.worker.stop()
		s.worker = nil
	}
	return status, lastWords
}
