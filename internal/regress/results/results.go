// Package results defines the result file of `rvsim test`, and merges such files.
//
// A file is JSON Lines: a Run, then a Result for each test as it finishes. It
// has no closing line. The Run says how many results to expect, so a file is
// valid, if incomplete, wherever a kill cuts it off.
package results

import (
	"encoding/json"
	"time"

	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// Schema changes when a field is removed or changes its meaning.
const Schema = 1

// These are the values of each line's "type".
const (
	runType  = "rvsim-run"
	testType = "test"
)

// Run describes the shard whose results follow.
type Run struct {
	Schema  int       `json:"schema"`
	Version string    `json:"version"` // This is the version of rvsim.
	Started time.Time `json:"started"`
	Suite   string    `json:"suite"` // See suite.Suite.ID.
	Index   int       `json:"shard"`
	Count   int       `json:"shards"`
	Tests   int       `json:"tests"`          // This counts the tests of this shard only.
	Root    string    `json:"root,omitempty"` // See suite.Scope.Root.
}

// Shard returns the part of the suite that r covers.
func (r Run) Shard() suite.Shard { return suite.Shard{Index: r.Index, Count: r.Count} }

// Status is a test's verdict.
type Status string

// These are the verdicts.
const (
	Pass  Status = "pass"
	Fail  Status = "fail"  // The program did not do what was expected.
	Error Status = "error" // The program could not be run to its end.
)

// Cause is the kind of a failure: one of these, or the suite.Ending that the
// test did not expect.
type Cause string

// These are the causes that are not endings.
const (
	ExitCode  Cause = "exit_code"
	Output    Cause = "output"
	Signature Cause = "signature"
	SetUp     Cause = "setup"     // A file or a flag is wrong.
	Simulator Cause = "simulator" // The simulator could not go on, as at the memory limit.
	Crash     Cause = "crash"     // The worker process died.
)

// Brief is the part of a result that is kept in memory.
type Brief struct {
	Name         string       `json:"name"`
	Status       Status       `json:"status"`
	Ending       suite.Ending `json:"ending,omitempty"`
	Instructions uint64       `json:"instructions"`
	Seconds      float64      `json:"seconds"`
}

// Exact reports whether the instruction count is that of a whole, successful
// run, and so does not depend on the host.
func (b Brief) Exact() bool {
	return b.Status == Pass && b.Ending != suite.Timeout && b.Ending != suite.OutputLimit
}

// Result is what became of one test.
type Result struct {
	Brief
	ExitCode int `json:"exit_code"`
	// Fingerprint changes with the test's files and settings.
	Fingerprint string `json:"fingerprint"`

	// Warnings holds the warnings from set-up if the test passed, since the output of
	// a pass is not kept.
	Warnings []string `json:"warnings,omitempty"`

	// These fields explain a test that did not pass. Stdout and Stderr hold only the
	// start and the end of a long stream.
	Cause      Cause       `json:"cause,omitempty"`
	Message    string      `json:"message,omitempty"`
	Difference *Difference `json:"difference,omitempty"`
	Stdout     string      `json:"stdout,omitempty"`
	Stderr     string      `json:"stderr,omitempty"`
	Command    string      `json:"command,omitempty"`

	Coverage json.RawMessage `json:"coverage,omitempty"`
}

// Difference is the first line that is not as expected. Each side is quoted, or
// says in brackets that it has no such line.
type Difference struct {
	Line     int    `json:"line"`
	Expected string `json:"expected"`
	Actual   string `json:"actual"`
}

// Summary adds up results.
type Summary struct {
	Passed, Failed, Errors int
	Instructions           uint64
	Seconds                float64
}

// Add counts one more result.
func (s *Summary) Add(b Brief) {
	switch b.Status {
	case Pass:
		s.Passed++
	case Fail:
		s.Failed++
	default:
		s.Errors++
	}
	s.Instructions += b.Instructions
	s.Seconds += b.Seconds
}

// Tests returns the number of results.
func (s Summary) Tests() int { return s.Passed + s.Failed + s.Errors }

// OK reports whether there is a result, and every one is a pass.
func (s Summary) OK() bool { return s.Passed > 0 && s.Passed == s.Tests() }
