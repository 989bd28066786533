// Package gdb serves a machine to GDB over its remote protocol, in all-stop mode.
//
// One goroutine, that of Server.Run, owns the machine and the session. The
// others hand it events, and an event cancels the machine's run, so that running
// code polls nothing.
//
// What GDB expects beyond its manual:
//   - gdb-multiarch takes a bare-metal program for a Linux one, and steps it by
//     planting breakpoints, which misses traps. The OS ABI in the target
//     description prevents that.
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
	// NoWait lets the program run until a debugger attaches.
	NoWait bool
	// TakeInterrupts makes Interrupt give control to an attached debugger.
	TakeInterrupts bool

	// Log receives messages about debuggers that attach and leave.
	Log func(text string)
	// Flush shows the guest's output before the debugger's prompt appears.
	Flush func()
	// Trace carries out "monitor trace".
	Trace   func(on bool)
	WireLog *wire.Log
}

// Server lets one debugger at a time drive a machine.
type Server struct {
	m         *sim.Machine
	listener  net.Listener
	options   Options
	registers []register
	// entry is the PC at which the run started.
	entry uint64
	// end is the instruction count at which the run ends.
	end uint64

	events chan event
	// serving is done once Run takes no more events.
	serving context.Context
	finish  context.CancelFunc
	readers sync.WaitGroup
	// attached is set while a debugger is attached, and everAttached from the first
	// time that one attaches.
	attached     atomic.Bool
	everAttached atomic.Bool
	// sharesTerminal is set while a launched GDB uses the simulator's terminal.
	sharesTerminal atomic.Bool

	// client is nil while no debugger is attached.
	client *client
	// launched is set if the server has started a GDB itself.
	launched bool
	// detached is set if the last debugger left the program to run.
	detached bool

	// request is nil while the hart is stopped.
	request *runRequest
	// halted is why the hart last stopped.
	halted halt
	// fatal is a stop, such as a fault, that ends the run when the hart resumes. It is
	// cleared if the debugger changes a register or memory.
	fatal *sim.Stop
	// outcome is set once the run is over.
	outcome *sim.Stop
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
	// A run of no instructions sets up the stack, so that the debugger sees the true
	// initial state.
	stop := s.m.Run(ctx, 0)
	if stop.Reason == sim.Failed {
		return stop
	}
	s.entry, s.end, s.halted = s.m.PC(), s.countAfter(limit), halt{signal: sigTrap}
	if s.options.NoWait {
		s.request = &runRequest{until: sim.NoLimit}
	}
	s.readers.Go(s.accept)
	for s.outcome == nil {
		switch {
		case ctx.Err() != nil:
			s.conclude(sim.Stop{Reason: sim.Cancelled}, terminated(sigInt))
		case s.request != nil:
			s.advance(ctx)
		default:
			if e := s.await(ctx); e != nil {
				e()
			}
		}
	}
	s.answerFinalThreadQuery(ctx)
	return *s.outcome
}

// answerFinalThreadQuery lets an extended-remote GDB learn that no thread is left.
// Otherwise GDB fails the command during which the program ended.
func (s *Server) answerFinalThreadQuery(ctx context.Context) {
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
	if s.sharesTerminal.Load() {
		return true // GDB has received the signal too, and asks for the stop itself.
	}
	if !s.options.TakeInterrupts || !s.attached.Load() {
		return false
	}
	go s.post(func() {
		if s.client != nil && s.request != nil {
			s.stop(halt{signal: sigInt})
		} else {
			s.logf("GDB has control already; its kill command ends the run")
		}
	})
	return true
}

// post hands an event to Run, unless Run has finished.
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
	_ = s.listener.Close() // A listener has no data to lose.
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
