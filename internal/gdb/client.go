package gdb

import (
	"encoding/hex"

	"github.com/rvsim-project/rvsim/internal/gdb/wire"
	"github.com/rvsim-project/rvsim/sim"
)

// client is a connected debugger, and the state that ends with its connection.
type client struct {
	socket socket
	wire   *wire.Conn
	gone   bool

	// extended is set in extended-remote mode, in which the debugger stays connected
	// when the program ends.
	extended bool
	// features lists what the debugger offered in qSupported.
	features []string
	// points maps each breakpoint and watchpoint to the function that removes it.
	points map[point]func()
	// hit describes the breakpoint that has paused the machine.
	hit halt
	// entryStop is the number of the instruction at which breakAtEntry last stopped.
	entryStop uint64
	// callReturn is the value that the debugger last wrote to ra, or nil.
	callReturn *uint64
	// interrupted is set if an interrupt came while the hart was stopped.
	interrupted bool
	// unhook removes the catchReturn hook.
	unhook func()
}

func (c *client) send(payload string) {
	_ = c.wire.Send(payload) // A failure closes the socket, and its reader reports that.
}

// print shows text on the debugger's console. It may only precede a stop reply
// or the reply to a monitor command.
func (c *client) print(text string) {
	const piece = 1024
	for ; text != ""; text = text[min(len(text), piece):] {
		c.send("O" + hex.EncodeToString([]byte(text[:min(len(text), piece)])))
	}
}

// receive acts on one message.
func (s *Server) receive(c *client, message wire.Message) {
	if c.gone {
		return
	}
	if s.outcome != nil {
		if message.Payload == firstThreads {
			c.send(endOfList)
		}
		s.release()
		return
	}
	if s.client == nil {
		s.attach(c)
	}
	if message.Kind == wire.Interrupt {
		c.interrupted = s.request == nil
		if !c.interrupted {
			s.stop(halt{signal: sigInt})
		}
		return
	}
	if s.request != nil && s.request.kind == monitoring {
		// GDB has given up waiting for "monitor run". It would take that command's reply
		// for the reply to this packet.
		s.request = nil
	} else if s.request != nil {
		s.stop(halt{signal: sigInt})
	}
	if message.Kind == wire.Damaged {
		c.send(errMalformed)
		return
	}
	reply := s.answer(message.Payload)
	if reply != noReply {
		c.send(reply)
	}
}

// attach stops the hart for a debugger. It is called at the debugger's first message
// and not on connection, so that a script may probe the port without effect.
func (s *Server) attach(c *client) {
	if s.request != nil {
		s.request, s.halted = nil, halt{signal: sigTrap}
	}
	s.client, s.detached = c, false
	s.everAttached.Store(true)
	s.attached.Store(true)
	c.unhook = s.m.OnTrap(s.catchReturn)
	s.logf("GDB has attached")
}

// release disconnects the debugger, if there is one, and removes its breakpoints.
func (s *Server) release() {
	c := s.client
	if c == nil {
		return
	}
	for _, remove := range c.points {
		remove()
	}
	c.unhook()
	c.socket.hangUp()
	c.gone, s.client = true, nil
	s.attached.Store(false)
}

// handleDisconnect handles the end of a connection. As under gdbserver, a stopped
// program stays stopped, which is what GDB's disconnect command is for.
func (s *Server) handleDisconnect(c *client) {
	if s.client != c {
		return
	}
	s.release()
	if s.outcome != nil {
		return
	}
	if s.request != nil && s.request.kind == continuing {
		s.logf("GDB has disconnected; the program runs on")
		return
	}
	s.request, s.halted = nil, halt{signal: s.halted.signal}
	s.logf("GDB has disconnected; the program waits for another on %s", s.listener.Addr())
}

func (s *Server) detach() {
	s.client.send(replyOK)
	s.release()
	s.detached = true
	s.logf("GDB has detached")
	s.resume(continuing, sim.NoLimit)
}

// kill ends the run in good order, unless it had already failed.
func (s *Server) kill() {
	if s.everAttached.Load() {
		s.logf("GDB has ended the run")
	}
	s.outcome = s.fatal
	if s.outcome == nil {
		s.m.Finish()
		s.outcome = new(s.m.Run(s.serving, 0))
	}
}
