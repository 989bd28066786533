package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"
)

// gracePeriod is how long a signalled command may take to finish. It matters
// only when a host call is stuck, such as a write to a pipe that nobody reads.
const gracePeriod = 5 * time.Second

// interrupt is the cause of a context that a signal ended.
type interrupt syscall.Signal

func (i interrupt) Error() string { return syscall.Signal(i).String() }

// interruptStatus returns the shell's status for the signal that ended ctx.
func interruptStatus(ctx context.Context) int {
	if i, ok := errors.AsType[interrupt](context.Cause(ctx)); ok {
		return 128 + int(i)
	}
	return 128 + int(syscall.SIGINT)
}

// endingSignals returns the signals that end a run. It leaves out SIGHUP if that is
// ignored, as under nohup(1).
func endingSignals() []os.Signal {
	signals := []os.Signal{syscall.SIGINT, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	return signals
}

// watchSignals returns a context that ends at one of endingSignals. A second signal
// does not cut the orderly shutdown short, because timeout(1) sends its signal
// twice.
func watchSignals(parent context.Context) context.Context {
	// Unless SIGPIPE is caught, Go dies silently on a closed standard output.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, endingSignals()...)
	handler := new(atomic.Pointer[func() bool])
	go func() {
		for s := range signals {
			handle := handler.Load()
			handled := false
			if s == syscall.SIGINT && handle != nil {
				handled = (*handle)()
			}
			if !handled {
				cancel(interrupt(s.(syscall.Signal)))
				break
			}
		}
		time.Sleep(gracePeriod)
		os.Exit(interruptStatus(ctx))
	}()
	return context.WithValue(ctx, interruptHandlerKey{}, handler)
}

type interruptHandlerKey struct{}

// divertInterrupts passes each SIGINT to handle first. The signal ends ctx only if
// handle returns false.
func divertInterrupts(ctx context.Context, handle func() (handled bool)) {
	if handler, ok := ctx.Value(interruptHandlerKey{}).(*atomic.Pointer[func() bool]); ok {
		handler.Store(&handle)
	}
}
