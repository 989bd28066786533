// Package gdbtest drives a debugged simulator for tests and benchmarks. Its client
// shares no code with the server's framing, which it thereby checks.
package gdbtest

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// Timeout is how long a test waits before it reports a hang.
const Timeout = 2 * time.Minute

// Client is one connection. Any failure of it fails the test.
type Client struct {
	net.Conn
	// Console collects the text that the server has sent for the user.
	Console string

	t  testing.TB
	in *bufio.Reader
}

// Dial connects to a server for as long as the test lasts.
func Dial(t testing.TB, address string) *Client {
	t.Helper()
	conn, err := net.Dial("tcp", address)
	require.NoError(t, err)
	t.Cleanup(func() { conn.Close() })
	require.NoError(t, conn.SetDeadline(time.Now().Add(Timeout)))
	return &Client{Conn: conn, t: t, in: bufio.NewReader(conn)}
}

// Frame adds the delimiters and the checksum to a payload. It escapes nothing.
func Frame(payload string) string {
	var sum byte
	for _, b := range []byte(payload) {
		sum += b
	}
	return fmt.Sprintf("$%s#%02x", payload, sum)
}

// SendRaw sends bytes as they are.
func (c *Client) SendRaw(text string) {
	c.t.Helper()
	_, err := io.WriteString(c, text)
	require.NoError(c.t, err)
}

// Send sends a packet, and waits for its acknowledgement but not for its reply.
func (c *Client) Send(format string, args ...any) {
	c.t.Helper()
	c.SendRaw(Frame(fmt.Sprintf(format, args...)))
	ack, err := c.in.ReadByte()
	require.NoError(c.t, err)
	require.Equal(c.t, "+", string(ack))
}

// Reply returns the next packet that is not console text.
func (c *Client) Reply() string {
	c.t.Helper()
	for {
		frame, err := c.in.ReadString('#')
		require.NoError(c.t, err)
		var sum [2]byte
		_, err = io.ReadFull(c.in, sum[:])
		require.NoError(c.t, err)
		frame = strings.TrimLeft(frame, "+")
		payload := strings.Trim(frame, "$#")
		require.Equal(c.t, Frame(payload), frame+string(sum[:]))
		text, err := hex.DecodeString(strings.TrimPrefix(payload, "O"))
		if !strings.HasPrefix(payload, "O") || err != nil {
			return payload
		}
		c.Console += string(text)
	}
}

// Ask sends a packet and returns its reply.
func (c *Client) Ask(format string, args ...any) string {
	c.t.Helper()
	c.Send(format, args...)
	return c.Reply()
}

// Do sends a packet whose reply must be OK.
func (c *Client) Do(format string, args ...any) {
	c.t.Helper()
	require.Equal(c.t, "OK", c.Ask(format, args...), fmt.Sprintf(format, args...))
}

// Monitor runs a monitor command that must succeed, and returns its output.
func (c *Client) Monitor(command string) string {
	c.t.Helper()
	c.Console = ""
	c.Do("qRcmd,%x", command)
	return c.Console
}

// Rest returns what the server sends until it hangs up.
func (c *Client) Rest() string {
	c.t.Helper()
	rest, err := io.ReadAll(c.in)
	require.NoError(c.t, err)
	return string(rest)
}
