package console

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func unexpected(t *testing.T) func(error) {
	return func(err error) { t.Errorf("unexpected write error: %v", err) }
}

func TestStreamsKeepTheirOrder(t *testing.T) {
	var merged, log, want bytes.Buffer
	c := New(&merged, &merged, unexpected(t))
	c.CopyTo(&log, false)
	streams := []io.Writer{c.Stdout(), c.Stdout(), c.Stderr()}
	for i, size := range []int{1, 0, 7, bufferSize - 1, 2, bufferSize, 3 * bufferSize, 5, 1, 1} {
		piece := strings.Repeat(string(rune('a'+i)), size)
		fmt.Fprint(io.MultiWriter(streams[i%len(streams)], &want), piece)
	}
	require.NoError(t, c.Flush())
	assert.True(t, bytes.Equal(want.Bytes(), merged.Bytes()), "the streams")
	assert.True(t, bytes.Equal(want.Bytes(), log.Bytes()), "the log")
}

func TestSmallWritesAreJoinedAndShownSoon(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		writes := make(chan string, 8)
		c := New(writerFunc(func(p []byte) (int, error) { writes <- string(p); return len(p), nil }), nil, unexpected(t))
		for range 2 {
			start := time.Now()
			fmt.Fprint(c.Stdout(), "a")
			fmt.Fprint(c.Stdout(), "b")
			assert.Equal(t, "ab", <-writes)
			assert.Equal(t, flushDelay, time.Since(start))
		}
	})
}

func TestAtOnceDoesNotBuffer(t *testing.T) {
	var log bytes.Buffer
	c := New(nil, nil, unexpected(t))
	c.CopyTo(&log, true)
	fmt.Fprint(c.Stdout(), "now")
	assert.Equal(t, "now", log.String())
}

func TestABrokenStreamIsReportedOnceAndSparesTheOthers(t *testing.T) {
	full := errors.New("disk full")
	var stderr, log bytes.Buffer
	var reported []error
	c := New(writerFunc(func([]byte) (int, error) { return 0, full }), &stderr, func(err error) { reported = append(reported, err) })
	c.CopyTo(&log, true)
	fmt.Fprint(c.Stdout(), "1")
	fmt.Fprint(c.Stdout(), "2")
	fmt.Fprint(c.Stderr(), "3")
	assert.ErrorIs(t, c.Flush(), full)
	assert.Equal(t, []error{full}, reported)
	assert.Equal(t, "3", stderr.String())
	assert.Equal(t, "123", log.String())
}

func TestLongOutputIsWholeAndItsLossIsReported(t *testing.T) {
	var merged, want bytes.Buffer
	c := New(&merged, &merged, unexpected(t))
	for i := 0; want.Len() < 8*bufferSize; i++ {
		w := c.Stdout()
		if i%100_000 == 0 {
			w = c.Stderr()
		}
		fmt.Fprintln(io.MultiWriter(w, &want), i)
	}
	require.NoError(t, c.Flush())
	assert.True(t, bytes.Equal(want.Bytes(), merged.Bytes()))

	full := errors.New("disk full")
	c = New(writerFunc(func([]byte) (int, error) { return 0, full }), nil, func(error) {})
	fmt.Fprint(c.Stdout(), strings.Repeat("x", bufferSize-1))
	fmt.Fprint(c.Stdout(), "yz")
	assert.ErrorIs(t, c.Flush(), full)
}
