// Package wire is the framing of GDB's remote serial protocol: packets,
// checksums, escapes and acknowledgements. It does not know what a packet means.
package wire

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strconv"
	"sync"
)

// MaxPacket is the longest payload that a peer may send, before escapes are undone.
const MaxPacket = 0x4000

// StopAcks is the packet that ends acknowledgements. It must still be answered.
const StopAcks = "QStartNoAckMode"

const (
	start, end = '$', '#'
	ack, nak   = '+', '-'
	ctrlC      = 0x03
	repeat     = '*'
	escape     = '}'
	escapeMask = 0x20
)

// Kind says what has arrived.
type Kind uint8

// These are the kinds of message.
const (
	Packet    Kind = iota
	Interrupt      // This is the byte that GDB sends for Ctrl-C.
	Damaged        // The packet is unusable, and will not be sent again.
)

// Message is one thing that a peer has sent.
type Message struct {
	Kind Kind
	// Payload is the content of a Packet, with its escapes undone.
	Payload string
}

// Conn frames one stream. One goroutine may Receive while others Send.
type Conn struct {
	in     *bufio.Reader
	log    *Log
	noAcks bool

	mu  sync.Mutex
	out io.Writer
	// last is the last packet sent, in case the peer asks for it again.
	last []byte
}

// NewConn frames a stream. The log may be nil.
func NewConn(stream io.ReadWriter, log *Log) *Conn {
	return &Conn{in: bufio.NewReader(stream), out: stream, log: log}
}

// Receive returns the next message. It deals with acknowledgements itself, and
// skips noise between packets.
func (c *Conn) Receive() (Message, error) {
	for {
		b, err := c.in.ReadByte()
		if err != nil {
			return Message{}, err
		}
		switch b {
		case ctrlC:
			c.log.record(received, []byte{b})
			return Message{Kind: Interrupt}, nil
		case ack:
			c.log.record(received, []byte{b})
		case nak:
			c.log.record(received, []byte{b})
			err = c.resend()
		case start:
			var m *Message
			m, err = c.receivePacket()
			if m != nil {
				return *m, err
			}
		}
		if err != nil {
			return Message{}, err
		}
	}
}

// receivePacket reads and acknowledges a packet. It returns nil if it has asked the
// peer to send the packet again.
func (c *Conn) receivePacket() (*Message, error) {
	body, intact, err := c.readFrame()
	switch {
	case err != nil:
		return nil, err
	case c.noAcks:
	case !intact:
		return nil, c.acknowledge(nak)
	default:
		err = c.acknowledge(ack)
	}
	payload, ok := unescape(body)
	if !ok || !intact || len(body) > MaxPacket {
		return &Message{Kind: Damaged}, err
	}
	c.noAcks = c.noAcks || payload == StopAcks
	return &Message{Payload: payload}, err
}

// readFrame reads what follows a start byte. It cuts an oversized body to
// MaxPacket+1 bytes, so that the caller can tell. Another start byte discards the
// packet so far.
func (c *Conn) readFrame() (body []byte, intact bool, err error) {
	var sum byte
	var trailer []byte // The trailer is the end byte and two checksum digits.
	for len(trailer) < 3 {
		b, err := c.in.ReadByte()
		switch {
		case err != nil:
			return nil, false, err
		case b == start:
			body, sum, trailer = body[:0], 0, nil
		case b == end || trailer != nil:
			trailer = append(trailer, b)
		default:
			sum += b
			if len(body) <= MaxPacket {
				body = append(body, b)
			}
		}
	}
	c.log.record(received, []byte{start}, body, trailer)
	claimed, err := strconv.ParseUint(string(trailer[1:]), 16, 8)
	return body, err == nil && byte(claimed) == sum, nil
}

func unescape(body []byte) (payload string, ok bool) {
	plain := make([]byte, 0, len(body))
	for {
		before, after, found := bytes.Cut(body, []byte{escape})
		plain = append(plain, before...)
		if len(after) == 0 {
			return string(plain), !found
		}
		plain, body = append(plain, after[0]^escapeMask), after[1:]
	}
}

// Send sends a packet, and does not wait for its acknowledgement.
func (c *Conn) Send(payload string) error {
	frame := []byte{start}
	for _, b := range []byte(payload) {
		if b == start || b == end || b == escape || b == repeat {
			frame, b = append(frame, escape), b^escapeMask
		}
		frame = append(frame, b)
	}
	var sum byte
	for _, b := range frame[1:] {
		sum += b
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.last = fmt.Appendf(frame, "%c%02x", end, sum)
	return c.write(c.last)
}

func (c *Conn) resend() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.noAcks || c.last == nil {
		return nil
	}
	return c.write(c.last)
}

func (c *Conn) acknowledge(ackOrNak byte) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.write([]byte{ackOrNak})
}

func (c *Conn) write(p []byte) error {
	c.log.record(sent, p)
	_, err := c.out.Write(p)
	return err
}
