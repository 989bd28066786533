package runner

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
	"github.com/rvsim-project/rvsim/sim"
	"github.com/rvsim-project/rvsim/trace"
)

// A Simulator does what `rvsim run` does, and returns soon after ctx ends.
type Simulator func(ctx context.Context, in Invocation) Outcome

// Invocation is the input of a Simulator.
type Invocation struct {
	// Words is the command line after `rvsim run`.
	Words          []string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Intercept sees each of the machine's messages. It returns true to keep the
	// message out of the log.
	Intercept func(trace.Message) bool
	// JudgedBySignature reports, after the run, whether a reference signature or
	// ResultReg decides the test. If not, the runner needs the exit code.
	JudgedBySignature func() bool
}

// Outcome is how a simulation ended.
type Outcome struct {
	Stop         sim.Stop
	Instructions uint64
	// Err is an error of the simulator itself, and not of the guest.
	Err      error
	Coverage json.RawMessage
	// Warnings holds the warnings from set-up.
	Warnings []string
	// Unreported is set if --signaturedump ended the run at one of its symbols,
	// and the program was not about to give an exit code.
	Unreported bool
}

// job is what a worker needs of a test. File names travel as bytes, since JSON
// would alter those that are not UTF-8.
type job struct {
	Dir      []byte
	Words    [][]byte
	Settings suite.Settings
}

func newJob(t suite.Test) job {
	j := job{Dir: []byte(t.Settings.Dir), Settings: *t.Settings}
	j.Settings.Flags = suite.Flags{}
	for _, word := range runWords(t) {
		j.Words = append(j.Words, []byte(word))
	}
	return j
}

// Serve is the main loop of a worker: it reads jobs from in and writes their results
// to out. It changes the working directory. It returns as soon as in ends, even
// during a test, so that no worker outlives its pool; the caller must then exit.
func Serve(in io.Reader, out io.Writer, simulate Simulator) error {
	startDir, err := os.Getwd()
	if err != nil {
		return err
	}
	jobs, ended := make(chan job), make(chan error, 2)
	go func() {
		decoder := json.NewDecoder(in)
		for {
			var j job
			if err := decoder.Decode(&j); err != nil {
				ended <- err
				return
			}
			jobs <- j
		}
	}()
	go func() {
		encoder := json.NewEncoder(out)
		for j := range jobs {
			result := j.run(startDir, simulate)
			if err := encoder.Encode(result); err != nil {
				ended <- err
				return
			}
		}
	}()
	if err := <-ended; !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

func (j job) run(startDir string, simulate Simulator) *results.Result {
	r := new(results.Result)
	t := testRun{Settings: j.Settings}
	defer t.close()
	err := os.Chdir(suite.Resolve(startDir, string(j.Dir)))
	if err != nil {
		err = fmt.Errorf("cannot enter the test's directory: %w", err)
	} else {
		err = t.prepare()
	}
	if err != nil {
		fail(r, results.Error, results.SetUp, "%v", err)
		return r
	}
	words := make([]string, len(j.Words))
	for i, word := range j.Words {
		words[i] = string(word)
	}
	t.judge(r, t.run(words, simulate))
	return r
}
