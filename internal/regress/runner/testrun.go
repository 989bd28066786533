package runner

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// trial is one run of a test, within a worker.
type trial struct {
	suite.Settings

	stdin     io.Reader
	stdinFile *os.File
	expected  string // standard output
	reference image

	output output
	dump   dump
}

// prepare reads the test's files, so that a missing one costs no simulation.
func (t *trial) prepare() (err error) {
	if t.Stdin.File != "" {
		if t.stdinFile, err = suite.OpenRegular(t.Stdin.File); err != nil {
			return unreadable("stdin_file", t.Stdin.File, err)
		}
		t.stdin = t.stdinFile
	} else if t.Stdin.Given {
		t.stdin = strings.NewReader(t.Stdin.Text)
	}
	if t.expected = t.Stdout.Text; t.Stdout.File != "" {
		if t.expected, err = readExpected(t.Stdout.File); err != nil {
			return unreadable("stdout_file", t.Stdout.File, err)
		}
	}
	if t.Signature != "" {
		if t.reference, err = readSignature(t.Signature); err != nil {
			return unreadable("signature", t.Signature, err)
		}
	}
	return nil
}

func unreadable(key, path string, err error) error {
	return fmt.Errorf("cannot use %s '%s': %w", key, path, err)
}

func (t *trial) run(words []string, simulate Simulator) Outcome {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	if t.Timeout != 0 {
		ctx, cancel = context.WithTimeout(ctx, t.Timeout)
		defer cancel()
	}
	t.output = output{room: t.MaxOutput, full: cancel, keepAll: t.Stdout.Given || len(t.Contains) > 0}
	t.dump.wanted = t.Signature != ""
	return simulate(ctx, Invocation{
		Words: words, Stdin: t.stdin, Claim: t.dump.claim, Judged: t.dump.judges,
		Stdout: writerFunc(t.output.writeStdout), Stderr: writerFunc(t.output.writeStderr),
	})
}

func (t *trial) close() {
	if t.stdinFile != nil {
		_ = t.stdinFile.Close() // it was only read
	}
}
