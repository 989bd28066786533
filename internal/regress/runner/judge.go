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
func (t *testRun) judge(r *results.Result, o Outcome) {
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

func (t *testRun) checkEnding(r *results.Result, stop sim.Stop) {
	var how string
	r.Ending, how = DescribeStop(stop)
	if t.output.exceeded {
		r.Ending, how = suite.OutputLimit, "wrote more than its limit of "+plain.Plural(t.MaxOutput, "byte")
	} else if r.Ending == suite.Timeout {
		how = fmt.Sprintf("reached its timeout of %v", t.Timeout)
	}
	switch expected := cmp.Or(t.Expect, suite.Exit); {
	case r.Ending != expected && expected == suite.Exit:
		fail(r, results.Fail, results.Cause(r.Ending), "%s", how)
	case r.Ending != expected:
		fail(r, results.Fail, results.Cause(r.Ending), "%s, expected the ending %q", how, expected)
	case expected == suite.Exit && int32(r.ExitCode) != int32(t.ExitCode): // On RV32, -1 and 0xffffffff are the same code.
		fail(r, results.Fail, results.ExitCode, "%s, expected code %d", how, t.ExitCode)
	}
}

// DescribeStop names the ending of a run, and describes it in words. The stop must
// not be a failure of the simulator itself.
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

// checkOutput compares standard output with what was expected. It does so even after
// another failure, because the difference may help to explain that failure.
func (t *testRun) checkOutput(r *results.Result) {
	actual := unixLines(t.output.all.String())
	if t.Stdout.Given {
		expected := unixLines(t.expected)
		if t.Stdout.File == "" && expected != "" && actual == expected+"\n" {
			expected = actual // A one-line YAML value has no line end.
		}
		r.Difference = firstDifference(expected, actual)
		if r.Difference != nil {
			fail(r, results.Fail, results.Output, "output differs at line %d", r.Difference.Line)
		}
	}
	for _, piece := range t.Contains {
		if !strings.Contains(actual, unixLines(piece)) {
			fail(r, results.Fail, results.Output, "output lacks %s", quoteAround(piece, 0))
		}
	}
}

func (t *testRun) checkSignature(r *results.Result) {
	switch {
	case r.Status != "" || t.Signature == "":
	case len(t.dump.bytes) == 0:
		fail(r, results.Fail, results.Signature, "dumped no signature")
	default:
		actual := signatureData{t.dump.bytes, t.reference.width}
		r.Difference = firstDifference(t.reference.String(), actual.String())
		if r.Difference != nil {
			fail(r, results.Fail, results.Signature, "signature differs from '%s' at line %d", t.Signature, r.Difference.Line)
		}
	}
}

// checkVerdict fails a test whose ResultReg reports a failure. It also fails a test
// that --signaturedump ended when there is nothing to judge the test by.
func (t *testRun) checkVerdict(r *results.Result, o Outcome) {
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
