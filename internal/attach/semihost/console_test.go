package semihost

import (
	"bufio"
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestCancelledReadLosesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	typed := make(chan string)
	g := newGuest(t, 64, Config{Stdin: readerFunc(func(p []byte) (int, error) {
		cancel()
		return copy(p, <-typed), nil
	})})
	g.ctx = ctx
	buf := g.put("")
	g.ecall(sysRead, 0, buf, 10)
	g.ecall(sysWrite, 1, "not written", 11)
	assert.Equal(t, 2, g.abandoned)
	assert.Zero(t, g.stdout.Len())

	typed <- "late"
	g.ctx = t.Context()
	assert.Equal(t, 4, g.ecall(sysRead, 0, buf, 10))
	assert.Equal(t, "late", g.stringAt(buf))
}

func TestPromptShowsBeforeWaiting(t *testing.T) {
	var screen strings.Builder
	g := newGuest(t, 32, Config{
		Stdout: bufio.NewWriter(&screen),
		Stdin:  readerFunc(func(p []byte) (int, error) { return copy(p, screen.String()), nil }),
	})
	g.ecall(sysWrite, 1, "name? ", 6)
	assert.Equal(t, 6, g.ecall(sysRead, 0, g.put(""), 10))
}

func TestClosingConsoleKeepsIt(t *testing.T) {
	g := newGuest(t, 32, Config{})
	assert.Zero(t, g.ecall(sysClose, 1))
	assert.Equal(t, 1, g.ecall(sysWrite, 1, "x", 1))
	assert.Zero(t, g.ecall(sysRead, 0, g.put(""), 1), "no input is an empty one")
}

func TestLostOutputEndsTheRun(t *testing.T) {
	for name, write := range map[string]func(g *guest){
		"newlib":       func(g *guest) { g.call("_write", 1, "x", 1) },
		"ecall":        func(g *guest) { g.ecall(sysWrite, 1, "x", 1) },
		"SYS_WRITE":    func(g *guest) { g.standard(0x05, 1, "x", 1) },
		"SYS_WRITEC":   func(g *guest) { g.ebreak(0x03, "x") },
		"SYS_WRITE0":   func(g *guest) { g.ebreak(0x04, "x") },
		"HTIF call":    func(g *guest) { g.htifCall(sysWrite, 1, "x", 1) },
		"HTIF console": func(g *guest) { g.store(0, 8, 0x0101_0000_0000_0041) },
	} {
		r, w := io.Pipe()
		require.NoError(t, r.Close())
		g := newGuest(t, 64, Config{Stdout: w}, "_impure_ptr", "_write", "tohost")
		write(g)
		assert.ErrorIs(t, g.failure, io.ErrClosedPipe, name)
	}
}
