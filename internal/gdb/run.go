package gdb

import (
	"context"
	"fmt"

	"github.com/rvsim-project/rvsim/sim"
)

// motion is a request to run the hart.
type motion struct {
	kind  motionKind
	until uint64 // an instruction count
}

type motionKind uint8

const (
	continuing motionKind = iota
	stepping
	monitoring // for "monitor run", which ends in text, not in a stop reply
)

func (s *Server) countAfter(n uint64) uint64 {
	now := s.m.Instructions()
	return now + min(n, sim.NoLimit-now)
}

// resume lets the hart run at most n instructions.
func (s *Server) resume(kind motionKind, n uint64) {
	s.motion = &motion{kind, s.countAfter(n)}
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
	if s.motion.kind == stepping {
		// A step ends before a handler's first instruction, as it does for an exception.
		defer s.m.OnInterrupt(s.m.Pause)()
	}
	ctx, cancel := context.WithCancel(ctx)
	next := make(chan event, 1)
	go func() {
		next <- s.await(ctx)
		cancel()
	}()
	stop := s.m.Run(ctx, min(s.motion.until, s.end)-s.m.Instructions())
	cancel()
	if stop.Reason != sim.Cancelled {
		s.settle(stop)
	}
	if e := <-next; e != nil && s.outcome == nil {
		e()
	}
}

// settle decides between the debugger and the end of the run.
func (s *Server) settle(stop sim.Stop) {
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
	kind := s.motion.kind
	s.motion, s.halted, s.client.hit = nil, h, halt{}
	s.flush()
	s.client.print(h.text)
	if kind == monitoring {
		s.client.print(s.position())
		s.client.send(ok)
	} else {
		s.client.send(s.stopReply())
	}
}

// exit reports an orderly end. A monitor command cannot, so the next resumption
// meets the same stop and does.
func (s *Server) exit(stop sim.Stop, text string) {
	if s.motion.kind == monitoring {
		s.stop(halt{signal: sigTrap, text: "The run is over; continue to collect its exit code.\n"})
		return
	}
	code := uint8(stop.ExitCode)
	if code == 0 && stop.ExitCode != 0 {
		code = 1 // a failure must not look like success
	}
	s.client.print(text)
	s.conclude(stop, fmt.Sprintf("W%02x", code))
}

// conclude ends the run, with a last reply if the debugger is waiting for one.
func (s *Server) conclude(stop sim.Stop, reply string) {
	s.outcome = &stop
	if s.client != nil && s.motion != nil && s.motion.kind != monitoring {
		s.flush()
		s.client.send(reply)
	}
	s.motion = nil
}
