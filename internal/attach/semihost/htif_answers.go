package semihost

import (
	"context"
	"time"
)

// HTIF answers as Spike does. The hart runs on while a console read waits for input, and
// an answer waits until the guest has cleared the previous one from fromhost.

const (
	// This many instructions run between two attempts to answer.
	htifPollInterval = 20_000

	// A new read waits this long on the host's clock, so that counts do not
	// depend on how quickly another process fills a pipe.
	htifInputGrace = 20 * time.Millisecond

	htifSyscallDone = 1
	// The answer to Getchar is htifCharacter with the character in its low byte.
	htifCharacter = 0x0100_0000_0000_0100
)

// postRead queues a console read.
func (t *htifPort) postRead() error {
	in := t.h.console.stdin
	if t.reads == 0 && len(in.ahead.Buffered()) == 0 {
		if err := in.beforeWaiting(); err != nil {
			return err
		}
		grace, cancel := context.WithTimeout(in.context(), htifInputGrace)
		defer cancel()
		if err := in.ahead.Wait(grace); err != nil && in.context().Err() != nil {
			return errCancelled
		}
	}
	t.reads++
	return nil
}

// answer gives the next answer if it can, and tries again later while any is owed.
func (t *htifPort) answer() {
	if !t.hasFromhost {
		return
	}
	input := t.h.console.stdin.ahead
	// A failure of the stores below cannot be reported to the guest.
	switch last := t.word(t.fromhost); {
	case t.syscallDone && (last == 0 || last == htifSyscallDone):
		_ = t.physical.writeInts(t.fromhost, 8, htifSyscallDone)
		t.syscallDone = false
	case t.reads > 0 && last == 0:
		if data := input.Poll(); len(data) > 0 {
			_ = t.physical.writeInts(t.fromhost, 8, htifCharacter|uint64(data[0]))
			input.Discard(1)
			t.reads--
		}
	}
	if t.syscallDone || t.reads > 0 && input.Err() == nil {
		t.setPoll(htifPollInterval)
	}
}
