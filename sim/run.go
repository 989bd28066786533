package sim

import (
	"context"
	"math"

	"github.com/rvsim-project/rvsim/trace"
)

// NoLimit lets Run go on for as long as the guest does.
const NoLimit = math.MaxUint64

// Run executes at most limit more instructions, and returns why it stopped. Pass [NoLimit] to
// run until the guest ends. Run returns within about a millisecond of ctx being done. A later
// call carries on from where this one stopped, except as [Reason] describes.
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
			// A timer has stopped the run.
		case m.cpu.Executed >= end:
			m.halt(Stop{Reason: Limit})
		case ctx.Err() != nil:
			m.halt(Stop{Reason: Cancelled})
		case untilTimer == 0:
			// Another timer is already due.
		default:
			m.advance(min(end-m.cpu.Executed, untilTimer))
		}
	}
	return m.stop
}

// advance does one of three things: it waits in WFI, takes an interrupt, or has the engine run
// at most n instructions; package jit's comment describes how. The engine reports exceptions to
// handleException (trap.go), and goes on in the guest's handler without returning here. It
// returns early after a call of yield (stop.go), at a WFI, or when an interrupt is due.
func (m *Machine) advance(n uint64) {
	asleep := m.hart.Asleep() // This first wakes the hart if an enabled interrupt is pending.
	if asleep {
		m.sleep()
		return
	}
	if t, ok := m.hart.Interrupt(); ok {
		m.handleInterrupt(t)
	} else if m.recorder.on {
		m.engine.Run(m.ctx, 1)
		m.endRecord()
	} else {
		m.engine.Run(m.ctx, n)
	}
}

// Step executes one instruction, after taking any interrupt that is due. It returns a record
// of the instruction, which is valid until the machine next runs. The record is nil if the
// machine stopped before the instruction. The Stop's reason is [Limit] if nothing else stopped
// the machine.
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
