package runner

import (
	"fmt"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/plain"
)

// output takes in a test's two streams, up to its limit. Writes must not overlap.
type output struct {
	// remaining is how many more bytes the test may write.
	remaining uint64
	// onExceeded is called, and exceeded is set, when a write goes over the limit.
	onExceeded func()
	exceeded   bool

	// If keepAll is set, all holds the whole of standard output.
	keepAll        bool
	all            strings.Builder
	stdout, stderr excerpt
}

type writerFunc func([]byte)

func (f writerFunc) Write(p []byte) (int, error) {
	f(p)
	return len(p), nil
}

func (o *output) writeStdout(p []byte) {
	p = o.admit(p)
	o.stdout.add(p)
	if o.keepAll {
		o.all.Write(p)
	}
}

func (o *output) writeStderr(p []byte) { o.stderr.add(o.admit(p)) }

// admit returns the part of p that is within the limit, and counts it.
func (o *output) admit(p []byte) []byte {
	if uint64(len(p)) > o.remaining {
		p, o.exceeded = p[:o.remaining], true
		o.onExceeded()
	}
	o.remaining -= uint64(len(p))
	return p
}

// excerptSize is how many bytes a result keeps from each end of a stream.
const excerptSize = 2048

// excerpt is the start and the end of a stream.
type excerpt struct {
	start, end []byte
	size       uint64
}

func (e *excerpt) Write(p []byte) (int, error) { return writerFunc(e.add).Write(p) }

func (e *excerpt) add(p []byte) {
	e.size += uint64(len(p))
	n := min(len(p), excerptSize-len(e.start))
	e.start = append(e.start, p[:n]...)
	e.end = append(e.end, p[max(n, len(p)-excerptSize):]...)
	if extra := len(e.end) - excerptSize; extra > 0 {
		e.end = append(e.end[:0], e.end[extra:]...)
	}
}

// String returns the excerpt as printable text, with a note of what was left out.
func (e *excerpt) String() string {
	gap := ""
	if omitted := e.size - uint64(len(e.start)+len(e.end)); omitted > 0 {
		gap = fmt.Sprintf("\n[%s left out]\n", plain.Plural(omitted, "byte"))
	}
	return plain.Text(string(e.start) + gap + string(e.end))
}
