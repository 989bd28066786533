package semihost

import (
	"errors"
	"fmt"
)

// Trap says what the Host needs to know of an exception.
type Trap struct {
	Ecall, Ebreak bool
	// HasHandler means that the guest has set a trap vector.
	HasHandler bool
}

// Trap serves an exception that is a request to the host, and reports whether
// it was one.
func (h *Host) Trap(t Trap) (handled bool) {
	if h.htif != nil {
		if running := h.htif.executePending(); !running {
			// The guest had asked to exit before it met this exception.
			h.m.Abandon()
			return true
		}
	}
	switch {
	case t.Ecall && !t.HasHandler:
		return h.ecall()
	case t.Ebreak:
		return h.ebreak()
	}
	return false
}

// errCancelled, exit and fatalError are the errors that end the run instead of returning to the guest.
var errCancelled = errors.New("the run was cancelled")

type (
	exit       int
	fatalError struct{ error }
)

func (e exit) Error() string       { return fmt.Sprint("exit code ", int(e)) }
func (e fatalError) Unwrap() error { return e.error }

func endsRun(err error) bool {
	_, exited := errors.AsType[exit](err)
	_, failed := errors.AsType[fatalError](err)
	return exited || failed || errors.Is(err, errCancelled)
}

// serve runs one request, and passes its outcome to reply unless it ended the
// run. It reports false if the request was cancelled and must be repeated.
func (h *Host) serve(request func() (int64, error), reply func(result int64, failure errno)) (done bool) {
	// One request can cost as much as millions of instructions, so a loop of
	// them must not have to wait for the engine to notice a cancellation.
	if h.m.Context().Err() != nil {
		h.m.Abandon()
		return false
	}
	result, err := request()
	if errors.Is(err, errCancelled) {
		h.m.Abandon()
		return false
	}
	if code, ok := errors.AsType[exit](err); ok {
		h.m.Exit(int(code))
	} else if _, ok := errors.AsType[fatalError](err); ok {
		h.m.Fail(err)
	} else {
		reply(result, errnoOf(err))
	}
	return true
}
