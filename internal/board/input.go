package board

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"
)

// input is the host's end of the serial line. It reads ahead by one buffer, and
// only once the last is used up, so a fast writer is held back.
type input struct {
	r      io.Reader // nil once it has ended
	stored bool      // reads never wait for someone else
	fail   func(error)

	queue   []byte
	buffer  []byte
	reading chan chunk // not nil while a goroutine owns buffer
}

type chunk struct {
	data []byte
	err  error
}

func newInput(r io.Reader, fail func(error)) *input {
	return &input{r: r, stored: isStored(r), fail: fail, buffer: make([]byte, 32<<10)}
}

// isStored reports whether all that r will give is there already. Such input is
// read in step with the guest, which makes the run repeat exactly.
func isStored(r io.Reader) bool {
	switch r := r.(type) {
	case *os.File:
		info, err := r.Stat()
		return err == nil && info.Mode().IsRegular()
	case interface{ Len() int }:
		return true
	}
	return false
}

// exhausted reports whether there will never be another byte.
func (in *input) exhausted() bool { return in.r == nil && len(in.queue) == 0 }

// available returns the bytes that have arrived. It does not wait.
func (in *input) available() []byte {
	switch {
	case len(in.queue) > 0 || in.r == nil:
	case in.stored:
		in.accept(read(in.r, in.buffer))
	default:
		select {
		case c := <-in.next():
			in.accept(c)
		default:
		}
	}
	return in.queue
}

// wait returns when input arrives or ends, ctx is done, or the time is up.
func (in *input) wait(ctx context.Context, limit time.Duration) (timedOut bool) {
	if len(in.available()) > 0 || in.r == nil || in.stored {
		return false
	}
	timer := time.NewTimer(limit)
	defer timer.Stop()
	select {
	case c := <-in.next():
		in.accept(c)
	case <-ctx.Done():
	case <-timer.C:
		return true
	}
	return false
}

// next starts a read unless one is under way. The goroutine ends with its read.
func (in *input) next() <-chan chunk {
	if in.reading == nil {
		r, buffer, done := in.r, in.buffer, make(chan chunk, 1)
		go func() { done <- read(r, buffer) }()
		in.reading = done
	}
	return in.reading
}

func read(r io.Reader, buffer []byte) chunk {
	n, err := r.Read(buffer)
	return chunk{buffer[:n], err}
}

func (in *input) accept(c chunk) {
	in.queue, in.reading = c.data, nil
	if c.err != nil {
		in.r = nil
		if !errors.Is(c.err, io.EOF) {
			in.fail(fmt.Errorf("cannot read the UART's input: %w", c.err))
		}
	}
}
