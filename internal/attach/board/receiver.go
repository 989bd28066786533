package board

import (
	"bytes"
	"context"
	"io"
	"time"
)

// Drivers discard what they find in the receiver as they start, and shells read
// ahead for Ctrl-C while a command prints. So input is held back, at first and
// after each line, until the guest shows that it wants some.
const (
	// pollsToListen reads of LSR with no write between them are more than printing needs.
	pollsToListen = 8
	// After these times input appears even if the guest has not polled.
	holdWithInterrupts = time.Millisecond
	holdWithout        = 100 * time.Millisecond
)

// How many instructions pass between looks at the host's input.
const (
	lookWithBacklog = 100_000 // a FIFO each time is about 115,200 baud
	lookWithout     = 1_000_000
)

// A guest that does little but poll is made to nap, on the host's clock alone.
const (
	spinWindow = 100_000 // instructions
	spinPolls  = 50      // or more in a window mean that it is waiting
	napRatio   = 15      // of a nap to the time spent on the window
	maxNap     = 20 * time.Millisecond
)

// receiver decides when the host's input appears in the UART. Its FIFO is only
// a view of that input, so a byte is gone only when the guest has read it.
type receiver struct {
	m     Machine
	clock clock
	uart  *uart
	in    *input
	timer Timer

	ready       int    // bytes in the FIFO
	heldSince   uint64 // a cycle
	polls       int    // since the guest last did something else with the UART
	polledAwake bool   // since the last WFI
	spin        window
}

// A window measures how hard the guest polls.
type window struct {
	instructions uint64
	polls        int
	opened       time.Time
}

func newReceiver(m Machine, clock clock, u *uart, in io.Reader) *receiver {
	r := &receiver{m: m, clock: clock, uart: u, in: newInput(in, m.Fail)}
	r.timer = m.NewTimer(r.look)
	r.timer.SetCount(m.Instructions() + lookWithBacklog)
	return r
}

// withdraw empties the FIFO, and keeps its bytes for later.
func (r *receiver) withdraw() { r.ready, r.heldSince = 0, r.m.Cycles() }

// busy notes that the guest is doing more than waiting for input.
func (r *receiver) busy() { r.polls = 0 }

func (r *receiver) take() {
	b := r.in.Buffered()[0]
	r.in.Discard(1)
	r.ready--
	r.busy()
	if b == '\n' || b == '\r' {
		r.withdraw()
	}
}

// fill tops up the FIFO, as far as the end of a line.
func (r *receiver) fill() {
	data := r.in.available()
	if len(data) == 0 {
		return
	}
	r.ready = min(len(data), fifoSize)
	if end := bytes.IndexAny(data[:r.ready], "\r\n"); end >= 0 {
		r.ready = end + 1
	}
	r.uart.update()
}

func (r *receiver) holdIsOver() bool {
	hold := holdWithout
	if r.uart.interruptsOnInput() {
		hold = holdWithInterrupts
	}
	return r.m.Cycles()-r.heldSince >= r.clock.cycles(hold)
}

// look brings input to a running guest that does not poll. Its timer counts
// instructions, so that it cannot keep a sleeping machine alive.
func (r *receiver) look() {
	if r.holdIsOver() {
		r.fill()
	}
	if len(r.in.available()) > 0 {
		r.timer.SetCount(r.m.Instructions() + lookWithBacklog)
	} else if !r.in.exhausted() {
		r.timer.SetCount(r.m.Instructions() + lookWithout)
	}
}

// poll answers a read of LSR that would find the FIFO empty.
func (r *receiver) poll() {
	r.polls++
	r.polledAwake = true
	if r.polls < pollsToListen || r.in.exhausted() {
		return
	}
	if r.fill(); r.ready == 0 {
		r.throttle()
	}
}

func (r *receiver) throttle() {
	if r.polls > pollsToListen {
		if r.m.Instructions()-r.spin.instructions < spinWindow {
			return
		}
		if r.polls-r.spin.polls >= spinPolls {
			r.uart.flush()
			r.in.wait(context.Background(), min(napRatio*time.Since(r.spin.opened), maxNap))
		}
	}
	r.spin = window{r.m.Instructions(), r.polls, time.Now()}
}

// idle lets at most the given cycles pass in WFI. While the guest waits for input
// that may yet come, they pass in real time.
func (r *receiver) idle(ctx context.Context, cycles uint64) (passed uint64) {
	pollsAtEachTick := r.polledAwake && r.polls >= pollsToListen && cycles != never
	r.polledAwake = false
	wakes := r.uart.interruptsOnInput() && r.uart.irq.wakes()
	switch {
	case r.in.exhausted() || !wakes && !pollsAtEachTick:
		return cycles
	case len(r.in.available()) > 0:
		r.fill()
		return 0
	}
	r.uart.flush()
	start := time.Now()
	switch timedOut := r.in.wait(ctx, r.clock.duration(cycles)); {
	case timedOut:
		return cycles
	case len(r.in.Buffered()) > 0:
		return min(cycles, r.clock.cycles(time.Since(start)))
	}
	return 0 // a run without input repeats exactly, whenever it was cancelled or its input ended
}
