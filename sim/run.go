package sim

import (
	"context"
	"math"

	"github.com/rvsim-project/rvsim/trace"
)

// NoLimit lets Run go on for as long as the guest does.
const NoLimit = math.MaxUint64

// Run executes at most limit more instructions. It returns within about a
// millisecond of ctx being done.
func (m *Machine) Run(ctx context.Context, limit uint64) Stop {
	if m.closed {
		return Stop{Reason: Failed, Err: errClosed}
	}
	if m.stop.Reason.isFinal() {
		return m.stop
	}
	m.ctx, m.stop, m.history.crash = ctx, Stop{}, nil
	if err := m.start(); err != nil {
		m.Fail(err)
	}
	end := m.cpu.Executed + min(limit, math.MaxUint64-m.cpu.Executed)
	for m.stop.Reason == running {
		untilTimer := m.fireTimers()
		switch {
		case m.stop.Reason != running:
		case m.cpu.Executed >= end:
			m.halt(Stop{Reason: Limit})
		case ctx.Err() != nil:
			m.halt(Stop{Reason: Cancelled})
		case untilTimer == 0:
		case m.hart.Asleep():
			m.sleep()
		default:
			m.advance(min(end-m.cpu.Executed, untilTimer))
		}
	}
	return m.stop
}

// advance takes an interrupt, or runs at most n instructions.
func (m *Machine) advance(n uint64) {
	if t, ok := m.hart.Interrupt(); ok {
		m.interrupt(t)
	} else if m.recorder.on {
		m.engine.Run(m.ctx, 1)
		m.endRecord()
	} else {
		m.engine.Run(m.ctx, n)
	}
}

// Step executes one instruction, after any interrupt that is due, and returns a
// record that is valid until the machine next runs. The record is nil if the
// machine stopped before the instruction; the reason is Limit if it did not stop.
func (m *Machine) Step() (*trace.Step, Stop) {
	before := m.cpu.Executed
	m.recorder.stepping = true
	m.updateObservers()
	stop := m.Run(context.Background(), 1)
	m.recorder.stepping = false
	m.updateObservers()
	if m.cpu.Executed == before {
		return nil, stop
	}
	return &m.recorder.step, stop
}
