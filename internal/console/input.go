package console

import (
	"context"
	"io"
)

// Input returns a reader of r that flushes the console before it waits, so that
// a prompt shows, and that stops waiting once ctx ends. It then calls abandoned,
// on the reading goroutine, and returns the context's error.
func (c *Console) Input(ctx context.Context, r io.Reader, abandoned func()) io.Reader {
	return &input{console: c, ctx: ctx, r: r, abandoned: abandoned}
}

type input struct {
	console   *Console
	ctx       context.Context
	r         io.Reader
	abandoned func()

	buffer []byte // owned by the goroutine of fill while that runs
	unread []byte
	err    error // to report once unread is empty
}

func (in *input) Read(p []byte) (int, error) {
	if len(in.unread) == 0 && in.err == nil && len(p) > 0 && !in.fill() {
		in.abandoned()
		return 0, in.ctx.Err()
	}
	if len(in.unread) == 0 {
		err := in.err
		in.err = nil // a terminal has more to give after an end of file
		return 0, err
	}
	n := copy(p, in.unread)
	in.unread = in.unread[n:]
	return n, nil
}

// fill reads once from r, and reports false if ctx ended first. No portable call
// interrupts a blocked read, so the read runs on a goroutine that can be left behind.
func (in *input) fill() bool {
	if in.ctx.Err() != nil {
		return false
	}
	_ = in.console.Flush() // the console reports its own errors
	if in.buffer == nil {
		in.buffer = make([]byte, bufferSize)
	}
	var n int
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		n, err = in.r.Read(in.buffer)
	}()
	select {
	case <-done:
		in.unread, in.err = in.buffer[:n], err
		return true
	case <-in.ctx.Done():
		return false
	}
}
