package gdb

import (
	"context"
	"fmt"

	"github.com/rvsim-project/rvsim/sim"
)

// runRequest is a request to run the hart.
type runRequest struct {
	kind runKind
	// until is the instruction count at which the hart stops.
	until uint64
}

type runKind uint8

const (
	continuing runKind = iota
	stepping
	// monitoring is for "monitor run", which ends with text and not with a stop reply.
	monitoring
)

func (s *Server) countAfter(n uint64) uint64 {
	now := s.m.Instructions()
	return now + min(n, sim.NoLimit-now)
}

// resume lets the hart run at most n instructions.
func (s *Server) resume(kind runKind, n uint64) {
	s.request = &runRequest{kind, s.countAfter(n)}
	switch c := s.client; {
	case s.fatal != nil && kind == monitoring:
		s.stop(s.halted)
	case s.fatal != nil:
		s.conclude(*s.fatal, terminated(s.halted.signal))
	case c != nil && c.interrupted:
		c.interrupted = false
		s.stop(halt{signal: sigInt})
	}
}

// advance runs the hart until it stops or an event comes.
func (s *Server) advance(ctx context.Context) {
	if s.request.kind == stepping {
		// A step ends before a handler's first instruction, as it does for an exception.
		defer s.m.OnInterrupt(s.m.Pause)()
	}
	ctx, cancel := context.WithCancel(ctx)
	next := make(chan event, 1)
	go func() {
		next <- s.await(ctx)
		cancel()
	}()
	stop := s.m.Run(ctx, min(s.request.until, s.end)-s.m.Instructions())
	cancel()
	if stop.Reason != sim.Cancelled {
		s.handleStop(stop)
	}
	if e := <-next; e != nil && s.outcome == nil {
		e()
	}
}

// handleStop reports a stop of the machine to the debugger, or ends the run.
func (s *Server) handleStop(stop sim.Stop) {
	if s.client == nil {
		s.outcome = &stop
		return
	}
	switch stop.Reason {
	case sim.Exited:
		s.exit(stop, "")
	case sim.Finished:
		s.exit(stop, "The run has finished.\n")
	case sim.Fault, sim.Asleep, sim.Failed:
		s.fatal = &stop
		s.stop(s.explain(stop))
	case sim.Watchpoint:
		s.stop(halt{signal: sigTrap, reason: watchReason(stop)})
	case sim.Limit:
		if s.m.Instructions() >= s.end {
			s.exit(stop, "The run has reached its instruction limit.\n")
			return
		}
		fallthrough
	default:
		s.client.hit.signal = sigTrap
		s.stop(s.client.hit)
	}
}

// stop halts the hart and gives the debugger control.
func (s *Server) stop(h halt) {
	kind := s.request.kind
	s.request, s.halted, s.client.hit = nil, h, halt{}
	s.flush()
	s.client.print(h.text)
	if kind == monitoring {
		s.client.print(s.position())
		s.client.send(replyOK)
	} else {
		s.client.send(s.stopReply())
	}
}

// exit reports an orderly end of the run. The reply to a monitor command cannot do
// that, so the hart then only halts. The next resumption meets the same stop, and
// reports it.
func (s *Server) exit(stop sim.Stop, text string) {
	if s.request.kind == monitoring {
		s.stop(halt{signal: sigTrap, text: "The run is over; continue to collect its exit code.\n"})
		return
	}
	code := uint8(stop.ExitCode)
	if code == 0 && stop.ExitCode != 0 {
		code = 1 // A failure must not look like success.
	}
	s.client.print(text)
	s.conclude(stop, fmt.Sprintf("W%02x", code))
}

// conclude ends the run, with a last reply if the debugger is waiting for one.
func (s *Server) conclude(stop sim.Stop, reply string) {
	s.outcome = &stop
	if s.client != nil && s.request != nil && s.request.kind != monitoring {
		s.flush()
		s.client.send(reply)
	}
	s.request = nil
}
