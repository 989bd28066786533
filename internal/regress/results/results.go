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

// The values of each line's "type".
const (
	runType  = "rvsim-run"
	testType = "test"
)

// Run describes the shard whose results follow.
type Run struct {
	Schema  int       `json:"schema"`
	Version string    `json:"version"` // of rvsim
	Started time.Time `json:"started"`
	Suite   string    `json:"suite"` // see suite.Suite.ID
	Index   int       `json:"shard"`
	Count   int       `json:"shards"`
	Tests   int       `json:"tests"`          // in this shard
	Root    string    `json:"root,omitempty"` // see suite.Scope.Root
}

// Shard returns the part of the suite that r covers.
func (r Run) Shard() suite.Shard { return suite.Shard{Index: r.Index, Count: r.Count} }

// Status is a test's verdict.
type Status string

// The verdicts.
const (
	Pass  Status = "pass"
	Fail  Status = "fail"  // the program did not do what was expected
	Error Status = "error" // it could not be run to its end
)

// Cause is the kind of a failure: one of these, or the suite.Ending that the
// test did not expect.
type Cause string

// The causes that are not endings.
const (
	ExitCode  Cause = "exit_code"
	Output    Cause = "output"
	Signature Cause = "signature"
	SetUp     Cause = "setup"     // a file or flag is wrong
	Simulator Cause = "simulator" // it could not go on, as at the memory limit
	Crash     Cause = "crash"     // its process died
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

	// Warnings are those from setting up a test that passed, which shows no output.
	Warnings []string `json:"warnings,omitempty"`

	// These explain a test that did not pass.
	Cause      Cause       `json:"cause,omitempty"`
	Message    string      `json:"message,omitempty"`
	Difference *Difference `json:"difference,omitempty"`
	Stdout     string      `json:"stdout,omitempty"` // the start and the end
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
