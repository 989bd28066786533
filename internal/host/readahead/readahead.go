// Package readahead lets a simulator poll its input, or stop waiting for it,
// neither of which an io.Reader allows.
package readahead

import (
	"context"
	"io"
	"os"
)

const bufferSize = 64 << 10

// Reader reads ahead by one buffer. It reads again only once that buffer is used up, so a
// fast writer is held back. It is not safe for concurrent use.
type Reader struct {
	source io.Reader
	// synchronous means that the source is read without a goroutine.
	synchronous bool

	buffer []byte
	unread chunk
	// reading is not nil while a goroutine owns the buffer.
	reading chan chunk
}

// chunk is the result of one read.
type chunk struct {
	data []byte
	err  error
}

// New returns a Reader of source. A nil source is empty.
func New(source io.Reader) *Reader {
	r := &Reader{source: source, synchronous: neverBlocks(source)}
	r.Resume()
	return r
}

// neverBlocks reports whether all of r's data exists already, as in a regular file or a
// buffer in memory. Such input is read in step with the guest, which makes the run repeat
// exactly.
func neverBlocks(r io.Reader) bool {
	switch r := r.(type) {
	case *os.File:
		info, err := r.Stat()
		return err == nil && info.Mode().IsRegular()
	case interface{ Len() int }:
		return true
	}
	return false
}

// Buffered returns the bytes that have been read and not yet discarded.
func (r *Reader) Buffered() []byte { return r.unread.data }

// Discard drops the first n buffered bytes.
func (r *Reader) Discard(n int) { r.unread.data = r.unread.data[n:] }

// Err returns the error, io.EOF included, that follows the last byte. It is nil
// until every byte has been discarded.
func (r *Reader) Err() error {
	if len(r.unread.data) > 0 {
		return nil
	}
	return r.unread.err
}

// Resume forgets Err, since a terminal may yield more after an end of file.
func (r *Reader) Resume() {
	r.unread.err = nil
	if r.source == nil {
		r.unread.err = io.EOF
	}
}

// Poll returns the bytes that have arrived. It does not wait for more.
func (r *Reader) Poll() []byte {
	switch {
	case r.ready():
	case r.synchronous:
		r.unread = read(r.source, r.emptyBuffer())
	default:
		select {
		case r.unread = <-r.next():
			r.reading = nil
		default:
		}
	}
	return r.unread.data
}

// Wait returns nil once there are bytes or an Err, or else the error of ctx. If Wait gives
// up on a read, a later call collects the result of that read.
func (r *Reader) Wait(ctx context.Context) error {
	r.Poll()
	for !r.ready() {
		select {
		case r.unread = <-r.next():
			r.reading = nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	return nil
}

func (r *Reader) ready() bool { return len(r.unread.data) > 0 || r.unread.err != nil }

// emptyBuffer allocates on first use, as most guests never read.
func (r *Reader) emptyBuffer() []byte {
	if r.buffer == nil {
		r.buffer = make([]byte, bufferSize)
	}
	return r.buffer
}

// next starts a read unless one is under way. The goroutine ends with its read.
func (r *Reader) next() <-chan chunk {
	if r.reading == nil {
		source, buffer, done := r.source, r.emptyBuffer(), make(chan chunk, 1)
		go func() { done <- read(source, buffer) }()
		r.reading = done
	}
	return r.reading
}

func read(source io.Reader, buffer []byte) chunk {
	n, err := source.Read(buffer)
	return chunk{buffer[:n], err}
}
