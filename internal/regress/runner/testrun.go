package runner

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// testRun is one run of a test, within a worker.
type testRun struct {
	suite.Settings

	stdin     io.Reader
	stdinFile *os.File
	// expected is the expected standard output.
	expected  string
	reference signatureData

	output output
	dump   dump
}

// prepare reads the test's files, so that a missing one costs no simulation.
func (t *testRun) prepare() (err error) {
	if t.Stdin.File != "" {
		t.stdinFile, err = suite.OpenRegular(t.Stdin.File)
		if err != nil {
			return unreadable("stdin_file", t.Stdin.File, err)
		}
		t.stdin = t.stdinFile
	} else if t.Stdin.Given {
		t.stdin = strings.NewReader(t.Stdin.Text)
	}
	t.expected = t.Stdout.Text
	if t.Stdout.File != "" {
		t.expected, err = readExpected(t.Stdout.File)
		if err != nil {
			return unreadable("stdout_file", t.Stdout.File, err)
		}
	}
	if t.Signature != "" {
		t.reference, err = readSignature(t.Signature)
		if err != nil {
			return unreadable("signature", t.Signature, err)
		}
	}
	return nil
}

func unreadable(key, path string, err error) error {
	return fmt.Errorf("cannot use %s '%s': %w", key, path, err)
}

func (t *testRun) run(words []string, simulate Simulator) Outcome {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	if t.Timeout != 0 {
		ctx, cancel = context.WithTimeout(ctx, t.Timeout)
		defer cancel()
	}
	t.output = output{remaining: t.MaxOutput, onExceeded: cancel, keepAll: t.Stdout.Given || len(t.Contains) > 0}
	t.dump.wanted = t.Signature != ""
	return simulate(ctx, Invocation{
		Words: words, Stdin: t.stdin, Intercept: t.dump.intercept, JudgedBySignature: t.dump.judges,
		Stdout: writerFunc(t.output.writeStdout), Stderr: writerFunc(t.output.writeStderr),
	})
}

func (t *testRun) close() {
	if t.stdinFile != nil {
		_ = t.stdinFile.Close() // The file was only read.
	}
}
