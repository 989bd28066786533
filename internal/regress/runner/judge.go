package runner

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/rvsim-project/rvsim/internal/attach/signature"
	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/regress/results"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
	"github.com/rvsim-project/rvsim/sim"
)

// fail records a reason for failure, unless there is an earlier one.
func fail(r *results.Result, status results.Status, cause results.Cause, format string, args ...any) {
	if r.Status == "" {
		r.Status, r.Cause, r.Message = status, cause, plain.Line(fmt.Sprintf(format, args...))
	}
}

// judge compares a finished run with what was expected of it.
func (t *trial) judge(r *results.Result, o Outcome) {
	r.Instructions, r.ExitCode, r.Coverage = o.Instructions, o.Stop.ExitCode, o.Coverage
	if o.Err != nil {
		cause := results.Simulator
		if o.Instructions == 0 {
			cause = results.SetUp
		}
		fail(r, results.Error, cause, "%v", o.Err)
	} else {
		t.checkEnding(r, o.Stop)
		t.checkOutput(r)
		t.checkSignature(r)
		t.checkVerdict(r, o)
	}
	r.Status = cmp.Or(r.Status, results.Pass)
	if r.Status == results.Pass {
		r.Warnings = o.Warnings
	} else {
		r.Stdout, r.Stderr = t.output.stdout.String(), t.output.stderr.String()
	}
}

func (t *trial) checkEnding(r *results.Result, stop sim.Stop) {
	var how string
	r.Ending, how = DescribeStop(stop)
	if t.output.flooded {
		r.Ending, how = suite.OutputLimit, "wrote more than its limit of "+plain.Plural(t.MaxOutput, "byte")
	} else if r.Ending == suite.Timeout {
		how = fmt.Sprintf("reached its timeout of %v", t.Timeout)
	}
	switch expected := cmp.Or(t.Expect, suite.Exit); {
	case r.Ending != expected && expected == suite.Exit:
		fail(r, results.Fail, results.Cause(r.Ending), "%s", how)
	case r.Ending != expected:
		fail(r, results.Fail, results.Cause(r.Ending), "%s, expected the ending %q", how, expected)
	case expected == suite.Exit && int32(r.ExitCode) != int32(t.ExitCode): // RV32 has no sign to go by
		fail(r, results.Fail, results.ExitCode, "%s, expected code %d", how, t.ExitCode)
	}
}

// DescribeStop names the ending of a run that the simulator itself did not fail.
func DescribeStop(stop sim.Stop) (ending suite.Ending, how string) {
	switch stop.Reason {
	case sim.Exited:
		return suite.Exit, fmt.Sprintf("exited with code %d", stop.ExitCode)
	case sim.Limit:
		return suite.Limit, "reached its limit of instructions or simulated time"
	case sim.Cancelled:
		return suite.Timeout, "was stopped"
	case sim.Fault:
		return suite.Fault, "faulted: " + stop.Err.Error()
	case sim.Asleep:
		return suite.Asleep, "waits in wfi, and nothing can wake it"
	}
	return suite.Exit, "ended without an exit code"
}

// checkOutput also runs after another failure, whose difference is a clue.
func (t *trial) checkOutput(r *results.Result) {
	actual := unixLines(t.output.all.String())
	if t.Stdout.Given {
		expected := unixLines(t.expected)
		if t.Stdout.File == "" && expected != "" && actual == expected+"\n" {
			expected = actual // YAML's one-line values have no line end
		}
		if r.Difference = firstDifference(expected, actual); r.Difference != nil {
			fail(r, results.Fail, results.Output, "output differs at line %d", r.Difference.Line)
		}
	}
	for _, piece := range t.Contains {
		if !strings.Contains(actual, unixLines(piece)) {
			fail(r, results.Fail, results.Output, "output lacks %s", quoteAround(piece, 0))
		}
	}
}

func (t *trial) checkSignature(r *results.Result) {
	switch {
	case r.Status != "" || t.Signature == "":
	case len(t.dump.bytes) == 0:
		fail(r, results.Fail, results.Signature, "dumped no signature")
	default:
		actual := image{t.dump.bytes, t.reference.width}
		if r.Difference = firstDifference(t.reference.String(), actual.String()); r.Difference != nil {
			fail(r, results.Fail, results.Signature, "signature differs from '%s' at line %d", t.Signature, r.Difference.Line)
		}
	}
}

// checkVerdict fails a test whose ResultReg says so, and one that --signaturedump
// has ended with nothing to go by.
func (t *trial) checkVerdict(r *results.Result, o Outcome) {
	checked := t.Signature != "" || t.Stdout.Given || len(t.Contains) > 0
	switch {
	case t.dump.verdict == signature.Failed:
		fail(r, results.Fail, results.Signature, "its sigdump/ResultReg says that it failed")
	case checked:
	case t.dump.verdict == signature.NoVerdict && o.Stop.Reason == sim.Finished:
		fail(r, results.Fail, results.Signature, "ended with no exit code, and before its sigdump/ResultReg gave a verdict")
	case o.Unreported:
		fail(r, results.Fail, results.Signature, "ended with no exit code, so nothing was checked; give it a reference signature in a manifest, or set sigdump/ResultReg")
	}
}
