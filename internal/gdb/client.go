package gdb

import (
	"encoding/hex"

	"github.com/rvsim-project/rvsim/internal/gdb/wire"
	"github.com/rvsim-project/rvsim/sim"
)

// client is one debugger, and all that leaves with it.
type client struct {
	socket socket
	wire   *wire.Conn
	gone   bool

	extended    bool             // it stays connected when the program ends
	features    []string         // that it offered in qSupported
	points      map[point]func() // each function removes one
	hit         halt             // the details of the breakpoint that has paused the machine
	entryStop   uint64           // the number of the instruction that breakAtEntry last stopped
	callReturn  *uint64          // what it last wrote to ra
	interrupted bool             // an interrupt came while the hart was stopped
	unhook      func()
}

func (c *client) send(payload string) {
	_ = c.wire.Send(payload) // the socket has closed, and its reader reports that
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
		if c.interrupted = s.motion == nil; !c.interrupted {
			s.stop(halt{signal: sigInt})
		}
		return
	}
	if s.motion != nil && s.motion.kind == monitoring {
		s.motion = nil // GDB has given up waiting, and would take the reply for this packet's
	} else if s.motion != nil {
		s.stop(halt{signal: sigInt})
	}
	if message.Kind == wire.Damaged {
		c.send(errMalformed)
	} else if reply := s.answer(message.Payload); reply != noReply {
		c.send(reply)
	}
}

// attach stops the hart for a debugger. That waits for its first message, so
// that a script may probe the port without effect.
func (s *Server) attach(c *client) {
	if s.motion != nil {
		s.motion, s.halted = nil, halt{signal: sigTrap}
	}
	s.client, s.detached = c, false
	s.met.Store(true)
	s.attached.Store(true)
	c.unhook = s.m.OnTrap(s.catchReturn)
	s.logf("GDB has attached")
}

// release lets go of the debugger, if there is one, and of its breakpoints.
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

// lose handles the end of a connection. As under gdbserver, a stopped program
// stays stopped, which is what GDB's disconnect command is for.
func (s *Server) lose(c *client) {
	if s.client != c {
		return
	}
	if s.release(); s.outcome != nil {
		return
	}
	if s.motion != nil && s.motion.kind == continuing {
		s.logf("GDB has disconnected; the program runs on")
		return
	}
	s.motion, s.halted = nil, halt{signal: s.halted.signal}
	s.logf("GDB has disconnected; the program waits for another on %s", s.listener.Addr())
}

func (s *Server) detach() {
	s.client.send(ok)
	s.release()
	s.detached = true
	s.logf("GDB has detached")
	s.resume(continuing, sim.NoLimit)
}

// kill ends the run in good order, unless it had already failed.
func (s *Server) kill() {
	if s.met.Load() {
		s.logf("GDB has ended the run")
	}
	if s.outcome = s.fatal; s.outcome == nil {
		s.m.Finish()
		s.outcome = new(s.m.Run(s.serving, 0))
	}
}
