package wire_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/gdb/gdbtest"
	"github.com/rvsim-project/rvsim/internal/gdb/wire"
)

type stream struct {
	io.Reader
	io.Writer
}

func receiveAll(t *testing.T, c *wire.Conn) (messages []wire.Message) {
	for {
		m, err := c.Receive()
		if err != nil {
			require.ErrorIs(t, err, io.EOF)
			return messages
		}
		messages = append(messages, m)
	}
}

func TestReceive(t *testing.T) {
	type messages = []wire.Message
	g, damaged := wire.Message{Payload: "g"}, wire.Message{Kind: wire.Damaged}
	longest := strings.Repeat("a", wire.MaxPacket)
	for name, c := range map[string]struct {
		input, acks string
		want        messages
	}{
		"plain":             {"+$g#67", "+", messages{g}},
		"capital checksum":  {"$?#3F", "+", messages{{Payload: "?"}}},
		"noise":             {"hello\r\n#00$g#67", "+", messages{g}},
		"sent again":        {"$g#00$g#zz$g#67", "--+", messages{g}},
		"given up":          {"$m12$g#6$g#67", "+", messages{g}},
		"cut short":         {"$g#6", "", nil},
		"interrupt":         {"\x03", "", messages{{Kind: wire.Interrupt}}},
		"Ctrl-C as data":    {"$\x03#03", "+", messages{{Payload: "\x03"}}},
		"escapes":           {gdbtest.Frame("}\x03}\x04}]}\x0a"), "+", messages{{Payload: "#$}*"}}},
		"unfinished escape": {gdbtest.Frame("X}"), "+", messages{damaged}},
		"longest":           {gdbtest.Frame(longest), "+", messages{{Payload: longest}}},
		"oversized":         {gdbtest.Frame(longest+"a") + "$g#67", "++", messages{damaged, g}},
		"without acks":      {"$QStartNoAckMode#b0$g#67$g#00", "+", messages{{Payload: wire.StopAcks}, g, damaged}},
	} {
		var acks strings.Builder
		assert.Equal(t, c.want, receiveAll(t, wire.NewConn(stream{strings.NewReader(c.input), &acks}, nil)), name)
		assert.Equal(t, c.acks, acks.String(), name)
	}
}

func TestSendEscapesAndRepeatsOnRequest(t *testing.T) {
	var out, log strings.Builder
	c := wire.NewConn(stream{strings.NewReader("-+"), &out}, wire.NewLog(&log))
	require.NoError(t, c.Send("a#$}*\\"))
	receiveAll(t, c)
	assert.Equal(t, strings.Repeat(gdbtest.Frame("a}\x03}\x04}]}\x0a\\"), 2), out.String())
	const line = `-> $a}\x03}\x04}]}\x0a\x5c#1f` + "\n"
	assert.Equal(t, "rvsim gdb log 1\n"+line+"<- -\n"+line+"<- +\n", log.String())
}

func TestAFailedLogDoesNotBreakTheWire(t *testing.T) {
	full := errors.New("full")
	r, w := io.Pipe()
	r.CloseWithError(full)
	log := wire.NewLog(w)
	require.NoError(t, wire.NewConn(stream{nil, io.Discard}, log).Send("OK"))
	assert.ErrorIs(t, log.Err(), full)
}
