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
	// A guest wants input once it has read LSR pollsToListen times with no write in
	// between. Printing takes fewer reads than that.
	pollsToListen = 8
	// After these simulated times, input appears even if the guest has not polled.
	holdWithInterrupts    = time.Millisecond
	holdWithoutInterrupts = 100 * time.Millisecond
)

// These are the numbers of instructions between two checks of the host's input. With a
// backlog of input, a full FIFO at each check comes to about 115,200 baud.
const (
	checkIntervalWithBacklog    = 100_000
	checkIntervalWithoutBacklog = 1_000_000
)

// While a guest does little but poll, the simulator sleeps now and then to spare the
// host's processor. No simulated time passes in those sleeps.
const (
	// A guest is only waiting if it polls spinPolls times or more in spinInterval instructions.
	spinInterval = 100_000
	spinPolls    = 50
	// A sleep lasts sleepRatio times as long as the interval took, up to maxSleep.
	sleepRatio = 15
	maxSleep   = 20 * time.Millisecond
)

// receiver decides when the host's input appears in the UART. Its FIFO is only
// a view of that input, so a byte is gone only when the guest has read it.
type receiver struct {
	m     Machine
	clock clock
	uart  *uart
	in    *input
	timer Timer

	// ready is the number of bytes in the FIFO.
	ready int
	// heldSince is the cycle at which input was last held back.
	heldSince uint64
	// polls counts the polls since the guest last did anything else with the UART.
	polls int
	// polledAwake means that the guest has polled since the last WFI.
	polledAwake bool
	spin        spinSample
}

// A spinSample holds the counts and the host's time at the start of an interval, from
// which throttle measures how often the guest polls.
type spinSample struct {
	instructions uint64
	polls        int
	started      time.Time
}

func newReceiver(m Machine, clock clock, u *uart, in io.Reader) *receiver {
	r := &receiver{m: m, clock: clock, uart: u, in: newInput(in, m.Fail)}
	r.timer = m.NewTimer(r.checkInput)
	r.timer.SetCount(m.Instructions() + checkIntervalWithBacklog)
	return r
}

// holdBack empties the FIFO, and keeps its bytes for later.
func (r *receiver) holdBack() { r.ready, r.heldSince = 0, r.m.Cycles() }

// noteActivity notes that the guest is doing more than waiting for input.
func (r *receiver) noteActivity() { r.polls = 0 }

func (r *receiver) take() {
	b := r.in.Buffered()[0]
	r.in.Discard(1)
	r.ready--
	r.noteActivity()
	if b == '\n' || b == '\r' {
		r.holdBack()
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
	hold := holdWithoutInterrupts
	if r.uart.interruptsOnInput() {
		hold = holdWithInterrupts
	}
	return r.m.Cycles()-r.heldSince >= r.clock.cycles(hold)
}

// checkInput brings input to a running guest that does not poll. Its timer counts
// instructions rather than cycles, so it does not count as an event that could wake a
// sleeping machine.
func (r *receiver) checkInput() {
	if r.holdIsOver() {
		r.fill()
	}
	if data := r.in.available(); len(data) > 0 {
		r.timer.SetCount(r.m.Instructions() + checkIntervalWithBacklog)
	} else if !r.in.exhausted() {
		r.timer.SetCount(r.m.Instructions() + checkIntervalWithoutBacklog)
	}
}

// poll answers a read of LSR that would find the FIFO empty.
func (r *receiver) poll() {
	r.polls++
	r.polledAwake = true
	if r.polls < pollsToListen || r.in.exhausted() {
		return
	}
	r.fill()
	if r.ready == 0 {
		r.throttle()
	}
}

// throttle sleeps if the guest has spent the last interval polling, and then starts a new interval.
func (r *receiver) throttle() {
	if r.polls > pollsToListen {
		if r.m.Instructions()-r.spin.instructions < spinInterval {
			return
		}
		if r.polls-r.spin.polls >= spinPolls {
			r.uart.flush()
			r.in.wait(context.Background(), min(sleepRatio*time.Since(r.spin.started), maxSleep))
		}
	}
	r.spin = spinSample{r.m.Instructions(), r.polls, time.Now()}
}

// idle lets at most the given cycles pass in WFI. While the guest waits for input that may
// yet come, the cycles pass in real time.
func (r *receiver) idle(ctx context.Context, cycles uint64) (passed uint64) {
	pollsAtEachTick := r.polledAwake && r.polls >= pollsToListen && cycles != never
	r.polledAwake = false
	wakes := r.uart.interruptsOnInput() && r.uart.irq.wakes()
	if r.in.exhausted() || !wakes && !pollsAtEachTick {
		return cycles
	}
	if data := r.in.available(); len(data) > 0 {
		r.fill()
		return 0
	}
	r.uart.flush()
	start := time.Now()
	timedOut := r.in.wait(ctx, r.clock.duration(cycles))
	switch {
	case timedOut:
		return cycles
	case len(r.in.Buffered()) > 0:
		return min(cycles, r.clock.cycles(time.Since(start)))
	}
	// The run was cancelled or its input has ended. No cycles pass, so that a run without
	// input repeats exactly, whenever either happens.
	return 0
}
