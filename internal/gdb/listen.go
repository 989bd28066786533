package gdb

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"time"

	"github.com/rvsim-project/rvsim/internal/gdb/wire"
)

const (
	// lingerTime is how long a peer has to read its last packet and hang up.
	lingerTime = 250 * time.Millisecond
	// handoverTime is how long a new connection waits for the old one to end. A
	// debugger may reconnect before the server has noticed that it left.
	handoverTime = time.Second
	// writeTimeout drops a peer that has let the socket's buffers fill.
	writeTimeout = 3 * time.Second
)

// Listen opens a port on loopback alone, because the protocol has no
// authentication. Port 0 picks a free one.
func Listen(port uint16) (net.Listener, error) {
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: int(port)})
	if err == nil {
		return listener, nil
	}
	if call, ok := errors.AsType[*os.SyscallError](err); ok {
		err = call.Err
	}
	return nil, fmt.Errorf("cannot listen for GDB on port %d: %w; choose another with --port, or use --port 0 for a free one", port, err)
}

// accept admits one connection at a time, and turns others away.
func (s *Server) accept() {
	occupied := make(chan struct{}, 1)
	for s.serving.Err() == nil {
		conn, err := s.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			// The process may be out of file descriptors for a moment.
			time.Sleep(lingerTime)
			continue
		}
		select {
		case occupied <- struct{}{}:
			s.readers.Go(func() {
				s.read(socket{conn})
				<-occupied
			})
		case <-time.After(handoverTime):
			conn.Close()
			s.post(func() { s.logf("Refused a second debugger; only one can be connected") })
		case <-s.serving.Done():
			conn.Close()
		}
	}
}

// read turns a connection's messages into events, until it ends.
func (s *Server) read(conn socket) {
	defer conn.Close()
	defer context.AfterFunc(s.serving, conn.hangUp)()
	c := &client{socket: conn, wire: wire.NewConn(conn, s.options.WireLog), points: map[point]func(){}}
	for {
		message, err := c.wire.Receive()
		if err != nil {
			s.post(func() { s.handleDisconnect(c) })
			return
		}
		s.post(func() { s.receive(c, message) })
	}
}

// socket is a connection that cannot hold up the simulator.
type socket struct{ net.Conn }

// Write writes with a timeout. On failure it closes the connection, and the
// connection's reader then reports the end.
func (s socket) Write(p []byte) (int, error) {
	_ = s.SetWriteDeadline(time.Now().Add(writeTimeout)) // If this fails, so does the write.
	n, err := s.Conn.Write(p)
	if err != nil {
		s.Close()
	}
	return n, err
}

// hangUp ends the connection gently. Closing with input unread would reset it,
// and the peer could lose the last reply.
func (s socket) hangUp() {
	// These calls fail only if the peer has gone already.
	if tcp, ok := s.Conn.(*net.TCPConn); ok {
		_ = tcp.CloseWrite()
	}
	_ = s.SetReadDeadline(time.Now().Add(lingerTime))
}
