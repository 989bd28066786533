package semihost

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/rvsim-project/rvsim/internal/host/readahead"
)

// console is the guest's standard streams.
type console struct {
	stdin          *input
	stdout, stderr *output
}

func newConsole(config Config, ctx func() context.Context) *console {
	c := &console{
		stdout: &output{w: cmp.Or(config.Stdout, io.Discard), name: "standard output"},
		stderr: &output{w: cmp.Or(config.Stderr, io.Discard), name: "standard error"},
	}
	c.stdin = &input{ahead: readahead.New(config.Stdin), context: ctx, beforeWaiting: func() error {
		// The user must see the guest's prompt.
		return cmp.Or(c.stdout.flush(), c.stderr.flush())
	}}
	return c
}

// stream holds what the standard streams have in common. When the guest closes a stream,
// the host's stream stays open.
type stream struct{}

func (stream) Read([]byte) (int, error)       { return 0, eBADF }
func (stream) Write([]byte) (int, error)      { return 0, eBADF }
func (stream) Seek(int64, int) (int64, error) { return 0, eSPIPE }
func (stream) Close() error                   { return nil }
func (stream) isConsole()                     {}

// status describes an empty file, whatever the host's stream is. If newlib were told of a
// terminal, it would buffer differently, and the instruction count would change.
func (stream) status() (status, error) { //nolint:unparam // implements file
	return status{mode: modeRegular | 0o666}, nil
}

func isConsole(f file) bool {
	_, ok := f.(interface{ isConsole() })
	return ok
}

// output is a stream whose failure ends the run. Few guests check for write errors, so the
// output would otherwise be lost unnoticed.
type output struct {
	stream
	w    io.Writer
	name string
}

func (o *output) Write(p []byte) (int, error) {
	n, err := o.w.Write(p)
	return n, o.fatal(err)
}

func (o *output) flush() error {
	if w, ok := o.w.(interface{ Flush() error }); ok {
		return o.fatal(w.Flush())
	}
	return nil
}

func (o *output) fatal(err error) error {
	if err == nil {
		return nil
	}
	return fatalError{fmt.Errorf("cannot write the program's %s: %w", o.name, err)}
}

// input is a stream whose reads end when the run is cancelled.
type input struct {
	stream
	ahead         *readahead.Reader
	context       func() context.Context
	beforeWaiting func() error
}

func (in *input) Read(p []byte) (int, error) {
	if len(in.ahead.Buffered()) == 0 {
		if err := in.beforeWaiting(); err != nil {
			return 0, err
		}
		if err := in.ahead.Wait(in.context()); err != nil {
			return 0, errCancelled
		}
	}
	if err := in.ahead.Err(); err != nil {
		in.ahead.Resume()
		return 0, err
	}
	n := copy(p, in.ahead.Buffered())
	in.ahead.Discard(n)
	return n, nil
}

// next reads one character, or -1 if there will be none.
func (in *input) next() (int64, error) {
	var c [1]byte
	n, err := in.Read(c[:])
	if n == 1 {
		return int64(c[0]), nil
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return -1, err
}
