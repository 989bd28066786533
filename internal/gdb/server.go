// Package gdb serves a machine to GDB over its remote protocol, in all-stop mode.
//
// One goroutine, that of Server.Run, owns the machine and the session. The
// others hand it events, and an event cancels the machine's run, so that running
// code polls nothing.
//
// What GDB expects beyond its manual:
//   - gdb-multiarch takes a bare-metal program for a Linux one, and steps it by
//     planting breakpoints, which misses traps. The description's OS ABI prevents that.
//   - A RISC-V watchpoint stops before the access; GDB steps over it by itself.
//   - After Ctrl-C it stops waiting for a monitor command, and does not say so.
//
// LLDB speaks the same protocol, but takes every name and group of registers
// from the description.
package gdb

import (
	"context"
	"fmt"
	"net"
	"sync"
	"sync/atomic"

	"github.com/rvsim-project/rvsim/internal/gdb/wire"
	"github.com/rvsim-project/rvsim/sim"
)

// Options tunes a Server. Any of the functions may be nil.
type Options struct {
	NoWait         bool // run until a debugger attaches
	TakeInterrupts bool // Interrupt gives control to an attached debugger

	Log     func(text string) // hears of debuggers coming and going
	Flush   func()            // shows the guest's output before the debugger's prompt
	Trace   func(on bool)     // carries out "monitor trace"
	WireLog *wire.Log
}

// Server lets one debugger at a time drive a machine.
type Server struct {
	m         *sim.Machine
	listener  net.Listener
	options   Options
	registers []register
	entry     uint64 // the first PC
	end       uint64 // the instruction count at which the run ends

	events   chan event
	serving  context.Context // done once Run takes no more events
	finish   context.CancelFunc
	readers  sync.WaitGroup
	attached atomic.Bool // a debugger is
	met      atomic.Bool // one has been
	sharing  atomic.Bool // a launched one is on the simulator's terminal

	client   *client // nil while no debugger is attached
	launched bool    // the server has started one
	detached bool    // the last one left the program to run

	motion  *motion   // nil while the hart is stopped
	halted  halt      // why it last stopped
	fatal   *sim.Stop // what ends the run on resuming, unless the debugger changes something
	outcome *sim.Stop // set once the run is over
}

// An event is work for the goroutine of Run.
type event func()

// NewServer returns a server for a loaded machine. Run closes the listener.
func NewServer(m *sim.Machine, listener net.Listener, options Options) *Server {
	s := &Server{m: m, listener: listener, options: options, registers: describeRegisters(m), events: make(chan event)}
	s.serving, s.finish = context.WithCancel(context.Background())
	return s
}

// Run takes the place of Machine.Run, and returns when the whole run is over.
func (s *Server) Run(ctx context.Context, limit uint64) sim.Stop {
	defer s.shutDown()
	// Running nothing sets up the stack, so that the debugger sees the true first state.
	if stop := s.m.Run(ctx, 0); stop.Reason == sim.Failed {
		return stop
	}
	s.entry, s.end, s.halted = s.m.PC(), s.countAfter(limit), halt{signal: sigTrap}
	if s.options.NoWait {
		s.motion = &motion{until: sim.NoLimit}
	}
	s.readers.Go(s.accept)
	for s.outcome == nil {
		switch {
		case ctx.Err() != nil:
			s.conclude(sim.Stop{Reason: sim.Cancelled}, terminated(sigInt))
		case s.motion != nil:
			s.advance(ctx)
		default:
			if e := s.await(ctx); e != nil {
				e()
			}
		}
	}
	s.answerLastQuestion(ctx)
	return *s.outcome
}

// answerLastQuestion lets an extended-remote GDB learn that no thread is left.
// Without that, it fails the command that met the program's end.
func (s *Server) answerLastQuestion(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	for s.client != nil && s.client.extended && ctx.Err() == nil {
		if e := s.await(ctx); e != nil {
			e()
		}
	}
}

// Interrupt offers the server a Ctrl-C at the simulator's terminal, and reports
// whether it was for the debugger. Any goroutine may call it.
func (s *Server) Interrupt() bool {
	if s.sharing.Load() {
		return true // GDB has had it too, and asks for the stop itself
	}
	if !s.options.TakeInterrupts || !s.attached.Load() {
		return false
	}
	go s.post(func() {
		if s.client != nil && s.motion != nil {
			s.stop(halt{signal: sigInt})
		} else {
			s.logf("GDB has control already; its kill command ends the run")
		}
	})
	return true
}

// post hands an event to Run, unless that has finished.
func (s *Server) post(e event) {
	select {
	case s.events <- e:
	case <-s.serving.Done():
	}
}

// await returns the next event, or nil once ctx is done.
func (s *Server) await(ctx context.Context) event {
	select {
	case e := <-s.events:
		return e
	case <-ctx.Done():
		return nil
	}
}

func (s *Server) shutDown() {
	s.release()
	s.finish()
	_ = s.listener.Close() // nothing is lost with it
	s.readers.Wait()
}

func (s *Server) logf(format string, args ...any) {
	if s.options.Log != nil {
		s.options.Log(fmt.Sprintf(format, args...))
		s.flush()
	}
}

func (s *Server) flush() {
	if s.options.Flush != nil {
		s.options.Flush()
	}
}
