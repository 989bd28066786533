package readahead

import (
	"context"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestInputThatNeverBlocksIsThereAtTheFirstPoll(t *testing.T) {
	r := New(strings.NewReader("abc"))
	assert.Equal(t, "abc", string(r.Poll()))
	r.Discard(2)
	assert.Equal(t, "c", string(r.Poll()))
	r.Discard(1)
	assert.Empty(t, r.Poll())
	assert.Equal(t, io.EOF, r.Err())
}

func TestGivingUpLosesNothing(t *testing.T) {
	source, keyboard := io.Pipe()
	r := New(source)
	assert.Empty(t, r.Poll())
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	require.ErrorIs(t, r.Wait(cancelled), context.Canceled)

	_, err := keyboard.Write([]byte("late"))
	require.NoError(t, err)
	require.NoError(t, r.Wait(t.Context()))
	assert.Equal(t, "late", string(r.Buffered()))
}

func TestAnErrorFollowsItsData(t *testing.T) {
	r := New(iotest.DataErrReader(strings.NewReader("x")))
	require.NoError(t, r.Wait(t.Context()))
	require.NoError(t, r.Err())
	r.Discard(1)
	assert.Equal(t, io.EOF, r.Err())
	r.Resume()
	assert.NoError(t, r.Err())
}

func TestNoSourceStaysEmpty(t *testing.T) {
	r := New(nil)
	r.Resume()
	require.NoError(t, r.Wait(t.Context()))
	assert.Equal(t, io.EOF, r.Err())
}
