package gdb_test

import (
	"io"
	"net"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/gdb/gdbtest"
	"github.com/rvsim-project/rvsim/sim"
)

// FuzzPackets sends each line as a packet, or as raw bytes if it begins with a
// space. The server must reply in whole packets, and end when asked to.
func FuzzPackets(f *testing.F) {
	f.Add(strings.Join(badPackets(), "\n"))
	f.Add("qSupported:swbreak+\n?\ng\nZ0,80000008,4\nc\nz0,80000008,4\nZ4,0,8\nvCont;s:1\nvCont;c\nD")
	f.Add("QStartNoAckMode\n $g#00-\x03\nM0,2:0100\nX2,1:}]\nP20=00000000\np341\nS05;0\nm0,4\nk")
	f.Add("qRcmd,72756e2039\nqRcmd,7265736574\nqRcmd,746c62\nP1c1=00000080\nP1041=01000000\nqXfer:features:read:target.xml:0,fff\nc")
	f.Fuzz(func(t *testing.T, script string) {
		var input strings.Builder
		for line := range strings.SplitSeq(script, "\n") {
			if raw, found := strings.CutPrefix(line, " "); found {
				input.WriteString(raw)
			} else {
				input.WriteString(gdbtest.Frame(line))
			}
		}
		// With no semihosting, code that the input writes cannot reach the host.
		s := setup{config: sim.Config{Overrides: []string{"defaultsemihost=F"}, MemoryLimit: 1 << 20}, limit: 10000}
		if len(script)%2 == 1 {
			s.config.Variant = "RV64GC"
		}
		peer := &scriptedPeer{input: strings.NewReader(input.String()), waiting: make(chan net.Conn, 1), closed: make(chan struct{})}
		peer.Conn, _ = net.Pipe()
		peer.waiting <- peer
		s.listener = peerListener{peer}
		g := s.listen(t, "1: sw a0, 0(zero); lw a1, 4(zero); addi a0, a0, 1; j 1b")
		<-peer.closed
		g.cancel()
		g.wait()
		require.Regexp(t, `^([+-]|\$[^$#]*#[0-9a-f]{2})*$`, peer.output.String())
	})
}

// scriptedPeer is a connection in memory, since fuzzing would use up the host's ports.
type scriptedPeer struct {
	// The embedded Conn supplies the addresses and deadlines.
	net.Conn
	input   io.Reader
	output  strings.Builder
	waiting chan net.Conn
	closed  chan struct{}
}

func (p *scriptedPeer) Read(b []byte) (int, error)  { return p.input.Read(b) }
func (p *scriptedPeer) Write(b []byte) (int, error) { return p.output.Write(b) }

func (p *scriptedPeer) Close() error {
	close(p.closed)
	return p.Conn.Close()
}

type peerListener struct{ peer *scriptedPeer }

func (l peerListener) Addr() net.Addr { return l.peer.LocalAddr() }
func (l peerListener) Close() error   { return nil }

func (l peerListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.peer.waiting:
		return conn, nil
	default:
		return nil, net.ErrClosed
	}
}
