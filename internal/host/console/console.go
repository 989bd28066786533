// Package console buffers a run's output for speed. The output stays in order and appears
// promptly, and a failure to write it is always reported.
package console

import (
	"cmp"
	"io"
	"sync"
	"time"
)

const (
	bufferSize = 256 << 10
	// flushDelay is the longest that output waits in the buffer.
	flushDelay = 20 * time.Millisecond
)

// Console buffers standard output and standard error in one queue, so that they keep their
// order when both go to the same place. It is safe for concurrent use.
type Console struct {
	mu             sync.Mutex
	stdout, stderr sink
	log            sink
	logAtOnce      bool

	buffer []byte
	// target is the sink that the buffer will be written to.
	target *sink
	timer  *time.Timer

	// A full buffer is written in the background, since a trace spends as long in the
	// kernel as in the simulator. The background write owns the sinks until it is done.
	background    sync.WaitGroup
	backgroundErr error
	spare         []byte

	status status

	err    error
	failed func(error)
}

// A sink is a destination of output. It is abandoned at its first error, but the other
// sinks carry on, so that the error can still be reported.
type sink struct {
	w      io.Writer
	broken bool
	// onScreen means that the sink shares a terminal with the status line.
	onScreen bool
}

// New returns a console that writes to the given streams; nil discards. It
// calls failed with the first write error, possibly from another goroutine.
func New(stdout, stderr io.Writer, failed func(error)) *Console {
	return &Console{stdout: sink{w: stdout}, stderr: sink{w: stderr}, failed: failed}
}

// Stdout returns the buffered standard output.
func (c *Console) Stdout() io.Writer { return stream{c, &c.stdout} }

// Stderr returns the buffered standard error.
func (c *Console) Stderr() io.Writer { return stream{c, &c.stderr} }

// CopyTo sends later output of both streams to log as well, or stops doing so
// if log is nil. With atOnce, nothing waits in the buffer.
func (c *Console) CopyTo(log io.Writer, atOnce bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.flush()
	c.log, c.logAtOnce = sink{w: log}, atOnce
}

// Flush writes out the buffer, erases any status line, and returns the first
// error of any write so far.
func (c *Console) Flush() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.flush()
	c.eraseStatus()
	if c.timer != nil {
		c.timer.Stop()
	}
	return c.err
}

type stream struct {
	console *Console
	sink    *sink
}

// Write never fails: a write error belongs to the whole run, not to whichever
// caller happened to fill the buffer.
func (s stream) Write(p []byte) (int, error) {
	c := s.console
	c.mu.Lock()
	if c.target == s.sink && len(c.buffer) > 0 && len(c.buffer)+len(p) <= bufferSize {
		c.buffer = append(c.buffer, p...)
	} else {
		c.startBuffer(s.sink, p)
	}
	c.mu.Unlock()
	return len(p), nil
}

// startBuffer handles a write that cannot simply be appended to the buffer. It sends any
// waiting output on its way, and then buffers p or writes it directly.
func (c *Console) startBuffer(target *sink, p []byte) {
	direct := c.logAtOnce || len(p) >= bufferSize
	if direct || target != c.target {
		c.flush()
	} else if len(c.buffer) > 0 {
		c.flushInBackground()
	}
	c.target = target
	if direct {
		c.recordError(c.send(target, p))
		return
	}
	c.buffer = append(c.buffer, p...)
	c.flushSoon()
}

// Flush lets a writer show a prompt before it waits for input.
func (s stream) Flush() error { return s.console.Flush() }

func (c *Console) flushSoon() {
	if c.timer == nil {
		c.timer = time.AfterFunc(flushDelay, func() {
			c.mu.Lock()
			defer c.mu.Unlock()
			c.flush()
		})
	} else {
		c.timer.Reset(flushDelay)
	}
}

func (c *Console) flush() {
	c.awaitBackground()
	if len(c.buffer) > 0 {
		c.recordError(c.send(c.target, c.buffer))
		c.buffer = c.buffer[:0]
	}
}

func (c *Console) flushInBackground() {
	c.awaitBackground()
	target, full := c.target, c.buffer
	c.buffer, c.spare = c.spare[:0], full
	c.background.Go(func() { c.backgroundErr = c.send(target, full) })
}

func (c *Console) awaitBackground() {
	c.background.Wait()
	c.recordError(c.backgroundErr)
}

func (c *Console) send(target *sink, p []byte) error {
	if target.onScreen {
		c.eraseStatus()
		c.status.track(p)
	}
	return cmp.Or(c.log.write(p), target.write(p))
}

func (c *Console) recordError(err error) {
	if err != nil && c.err == nil {
		c.err = err
		c.failed(err)
	}
}

func (s *sink) write(p []byte) error {
	if s.w == nil || s.broken {
		return nil
	}
	_, err := s.w.Write(p)
	s.broken = err != nil
	return err
}
