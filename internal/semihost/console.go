package semihost

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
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
	c.stdin = &input{r: config.Stdin, context: ctx, beforeWaiting: func() error {
		return cmp.Or(c.stdout.flush(), c.stderr.flush()) // show the prompt
	}}
	return c
}

// stream holds what the standard streams have in common. Closing one leaves
// the host's open.
type stream struct{}

func (stream) Read([]byte) (int, error)       { return 0, eBADF }
func (stream) Write([]byte) (int, error)      { return 0, eBADF }
func (stream) Seek(int64, int) (int64, error) { return 0, eSPIPE }
func (stream) Close() error                   { return nil }
func (stream) isConsole()                     {}

// status describes an empty file, whatever the host's stream is. Told of a
// terminal, newlib would buffer differently and the instruction count change.
func (stream) status() (status, error) { //nolint:unparam // implements file
	return status{mode: modeRegular | 0o666}, nil
}

func isConsole(f file) bool {
	_, ok := f.(interface{ isConsole() })
	return ok
}

// output is a stream whose failure ends the run: few guests check, and the
// output would be lost in silence.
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

// input is a stream whose reads can be cancelled. An io.Reader's cannot, so
// each runs in a goroutine, and the next run collects one that was left behind.
type input struct {
	stream
	r             io.Reader
	context       func() context.Context
	beforeWaiting func() error

	storage []byte
	unread  received
	pending chan received // not nil while a goroutine owns storage
}

type received struct {
	data []byte
	err  error
}

func (in *input) Read(p []byte) (int, error) {
	if in.r == nil {
		return 0, io.EOF
	}
	for len(in.unread.data) == 0 {
		if err := in.unread.err; err != nil {
			in.unread.err = nil // a terminal may yield more after an end of file
			return 0, err
		}
		if err := in.wait(); err != nil {
			return 0, err
		}
	}
	n := copy(p, in.unread.data)
	in.unread.data = in.unread.data[n:]
	return n, nil
}

func (in *input) wait() error {
	if err := in.beforeWaiting(); err != nil {
		return err
	}
	if in.storage == nil {
		in.storage = make([]byte, chunkSize)
	}
	if in.pending == nil {
		pending := make(chan received, 1)
		in.pending = pending
		go func() {
			n, err := in.r.Read(in.storage)
			pending <- received{in.storage[:n], err}
		}()
	}
	select {
	case in.unread = <-in.pending:
		in.pending = nil
		return nil
	case <-in.context().Done():
		return errCancelled
	}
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
