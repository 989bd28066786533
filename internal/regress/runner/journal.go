package runner

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/rvsim-project/rvsim/internal/host/outfile"
	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// Journal keeps a run's results as they finish.
type Journal struct {
	// Path names the result file. It is empty if there is none.
	Path string
	// Resume keeps the results in that file that are still valid.
	Resume bool
	// Spool keeps a temporary copy for Results to read, since Path may be a pipe.
	Spool bool

	file, spool *os.File
}

// KeptFunc receives a result of an earlier run, and whether this run was asked
// for its test.
type KeptFunc func(r *results.Result, asked bool) error

// Begin starts the result file. It hands each result that is kept from an
// earlier run to kept, and returns the tests that are still to run. The caller
// must Close the journal, also after an error.
func (j *Journal) Begin(run results.Run, scope suite.Scope, tests suite.Suite, kept KeptFunc) (rest suite.Suite, err error) {
	if j.Spool {
		j.spool, err = os.CreateTemp("", "rvsim-results-")
		if err != nil {
			return nil, fmt.Errorf("cannot make a temporary file: %w; set TMPDIR to a writable directory", err)
		}
		// Where the host allows it, the file is unlinked now, so that a kill leaves
		// nothing.
		_ = os.Remove(j.spool.Name())
	}
	earlier, err := j.earlier(run)
	if err != nil {
		return nil, err
	}
	defer earlier.Close()
	start := func(w io.Writer) (err error) {
		defer earlier.Close() // Windows cannot replace an open file.
		if j.spool != nil {
			w = io.MultiWriter(w, j.spool)
		}
		rest, err = planResumption(earlier, run, scope, tests).write(w, kept)
		return err
	}
	if j.Path == "" {
		err = start(io.Discard)
		return rest, j.explain(err)
	}
	// A pipe is opened only once, because its reader would stop at the first close.
	if info, err := os.Stat(j.Path); err == nil && !info.Mode().IsRegular() {
		j.file, err = os.OpenFile(j.Path, os.O_WRONLY|os.O_APPEND, 0)
		if err == nil {
			err = start(j.file)
		}
		return rest, j.explain(err)
	}
	// The file is replaced in one step, so a kill now loses no earlier result.
	err = outfile.Write(j.Path, start)
	if err == nil {
		j.file, err = os.OpenFile(j.Path, os.O_WRONLY|os.O_APPEND, 0)
	}
	return rest, j.explain(err)
}

// earlier returns the results to resume from, if there are any.
func (j *Journal) earlier(run results.Run) (*results.Set, error) {
	info, err := os.Stat(j.Path)
	if !j.Resume || errors.Is(err, fs.ErrNotExist) {
		return results.Open()
	}
	if err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot resume from '%s', which is not a regular file", j.Path)
	}
	set, err := results.Open(j.Path)
	if err != nil {
		return nil, err
	}
	for _, other := range set.Runs() {
		if other.Shard() != run.Shard() {
			set.Close()
			return nil, fmt.Errorf("cannot resume shard %s from '%s', which holds shard %s; give each shard a file of its own", run.Shard(), j.Path, other.Shard())
		}
	}
	return set, nil
}

// Add appends a result.
func (j *Journal) Add(r *results.Result) error {
	for _, f := range []*os.File{j.file, j.spool} {
		if f != nil {
			if err := results.Write(f, r); err != nil {
				return j.explain(err)
			}
		}
	}
	return nil
}

// Results returns the results that have been written so far. It needs Spool, and the
// set is valid until Close.
func (j *Journal) Results() (*results.Set, error) {
	return results.Load(cmp.Or(j.Path, "this run"), j.spool)
}

// Close finishes the result file.
func (j *Journal) Close() error {
	if j.spool != nil {
		_ = j.spool.Close()
		_ = os.Remove(j.spool.Name())
	}
	if j.file == nil {
		return nil
	}
	return j.explain(j.file.Close())
}

func (j *Journal) explain(err error) error {
	if err == nil {
		return nil
	}
	path := j.Path
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		path, err = pathErr.Path, pathErr.Err
	}
	return fmt.Errorf("cannot write results to '%s': %w; it needs a writable directory with free space", path, err)
}
