package board

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/rvsim-project/rvsim/internal/host/readahead"
)

// input is the host's end of the serial line.
type input struct {
	*readahead.Reader
	fail func(error)
}

func newInput(r io.Reader, fail func(error)) *input { return &input{readahead.New(r), fail} }

// exhausted reports whether there will never be another byte.
func (in *input) exhausted() bool { return in.Err() != nil }

// available returns the bytes that have arrived. It does not wait.
func (in *input) available() []byte {
	data := in.Poll()
	in.reportFailure()
	return data
}

// wait returns when input arrives or ends, ctx is done, or the time is up.
func (in *input) wait(ctx context.Context, limit time.Duration) (timedOut bool) {
	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	err := in.Wait(limited)
	in.reportFailure()
	return err != nil && ctx.Err() == nil
}

func (in *input) reportFailure() {
	if err := in.Err(); err != nil && !errors.Is(err, io.EOF) {
		in.fail(fmt.Errorf("cannot read the UART's input: %w", err))
	}
}
