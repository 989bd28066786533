package semihost

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
)

// guest is a Machine with no processor: tests play the program's part.
type guest struct {
	t    testing.TB
	host *Host
	ctx  context.Context

	xlen         int
	x            [32]uint64
	instructions uint64
	pages        map[uint64]*[4096]byte
	// free is the address at which put places the next string.
	free    uint64
	symbols map[string]uint64

	hooks    map[uint64]func()
	onStore  func(pa uint64, size int, value uint64)
	onAlarm  func()
	poll     func()
	alarmSet bool

	stdout, stderr bytes.Buffer
	warnings       []string
	exits          []int
	failure        error
	abandoned      int
}

const (
	guestPC  = 0x1004
	stackTop = 0x7000_0000
	// The page at unmapped cannot be accessed.
	unmapped = 0xdead_0000
	guestEnd = 0x4_0123
)

// newGuest gives each symbol 256 bytes, and attaches a Host.
func newGuest(t testing.TB, xlen int, config Config, symbols ...string) *guest {
	g := &guest{
		t: t, ctx: t.Context(), xlen: xlen, free: 0x10_0000,
		pages: map[uint64]*[4096]byte{}, symbols: map[string]uint64{"_end": guestEnd}, hooks: map[uint64]func(){},
	}
	for i, name := range symbols {
		g.symbols[name] = 0x2000 + uint64(i)*256
	}
	require.NoError(t, g.WriteMemory(guestPC-4, []byte(standardSequence)))
	if config.Stdout == nil {
		config.Stdout = &g.stdout
	}
	if config.Stderr == nil {
		config.Stderr = &g.stderr
	}
	// Each symbol's code is an illegal instruction, which marks a placeholder.
	config.Program.code = append(config.Program.code, elfload.Segment{VAddr: 0x2000, Data: make([]byte, len(symbols)*256)})
	config.StackTop, config.HTIF, config.Program.name = stackTop, true, "prog.elf"
	var err error
	g.host, err = Attach(g, config)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, g.host.Close()) })
	return g
}

// eachXLEN runs test in an empty working directory.
func eachXLEN(t *testing.T, test func(t *testing.T, xlen int)) {
	for _, xlen := range []int{32, 64} {
		t.Run(fmt.Sprint("RV", xlen), func(t *testing.T) {
			t.Chdir(t.TempDir())
			test(t, xlen)
		})
	}
}

func (g *guest) XLEN() int                { return g.xlen }
func (g *guest) PC() uint64               { return guestPC }
func (g *guest) X(n int) uint64           { return g.x[n] }
func (g *guest) SetX(n int, v uint64)     { g.x[n] = v << (64 - g.xlen) >> (64 - g.xlen) }
func (g *guest) Instructions() uint64     { return g.instructions }
func (g *guest) Microseconds() uint64     { return g.instructions / 100 }
func (g *guest) Context() context.Context { return g.ctx }
func (g *guest) Abandon()                 { g.abandoned++ }
func (g *guest) Exit(code int)            { g.exits = append(g.exits, code) }
func (g *guest) Fail(err error)           { g.failure = err }
func (g *guest) Warn(_, text string)      { g.warnings = append(g.warnings, text) }

func (g *guest) Symbol(name string) (uint64, bool) {
	addr, ok := g.symbols[name]
	return addr, ok
}

func (g *guest) OnReach(addr uint64, f func()) func() {
	g.hooks[addr] = f
	return nil
}

func (g *guest) Intercept(addr uint64, f func()) func() { return g.OnReach(addr, f) }

func (g *guest) OnStore(_, _ uint64, f func(uint64, int, uint64)) func() {
	g.onStore = f
	return nil
}

func (g *guest) Alarm(f func()) func(uint64) {
	g.onAlarm = f
	return func(uint64) { g.alarmSet = true }
}

func (g *guest) CountAlarm(f func()) func(uint64) {
	g.poll = f
	return func(uint64) {}
}

func (g *guest) ZeroMemory(addr, size uint64) {
	for base, page := range g.pages {
		for i := range page {
			if base+uint64(i)-addr < size {
				page[i] = 0
			}
		}
	}
}

func (g *guest) access(addr uint64, p []byte, write bool) error {
	if len(p) > 0 {
		last := addr + uint64(len(p)) - 1
		require.True(g.t, last >= addr && last>>g.xlen == 0, "an access at %#x wraps around", addr)
	}
	for zeros := new([4096]byte); len(p) > 0; {
		base := addr &^ 4095
		if base == unmapped {
			return errors.New("unmapped")
		}
		if write && g.pages[base] == nil {
			g.pages[base] = new([4096]byte)
		}
		to, from := p, cmp.Or(g.pages[base], zeros)[addr-base:]
		if write {
			to, from = from, to
		}
		n := copy(to, from)
		addr, p = addr+uint64(n), p[n:]
	}
	return nil
}

func (g *guest) ReadMemory(addr uint64, p []byte) error {
	return g.access(addr, p, false)
}

func (g *guest) WriteMemory(addr uint64, p []byte) error {
	return g.access(addr, p, true)
}

func (g *guest) ReadPhysical(addr uint64, p []byte) error  { return g.ReadMemory(addr, p) }
func (g *guest) WritePhysical(addr uint64, p []byte) error { return g.WriteMemory(addr, p) }

// put places a string and a NUL in memory, with room to spare.
func (g *guest) put(s string) uint64 {
	addr := g.free
	g.free += uint64(len(s))&^7 + 256
	require.NoError(g.t, g.WriteMemory(addr, []byte(s)))
	return addr
}

// words turns arguments into register values; a string becomes its address.
func (g *guest) words(args []any) []uint64 {
	words := make([]uint64, len(args))
	for i, arg := range args {
		switch arg := arg.(type) {
		case string:
			words[i] = g.put(arg)
		case int:
			words[i] = uint64(arg)
		case int64:
			words[i] = uint64(arg)
		default:
			words[i] = arg.(uint64)
		}
	}
	return words
}

func (g *guest) block(size int, args ...any) uint64 {
	return g.put(string(encodeInts(size, g.words(args)...)))
}

func (g *guest) bytesAt(addr uint64, n int) string {
	p := make([]byte, n)
	require.NoError(g.t, g.ReadMemory(addr, p))
	return string(p)
}

func (g *guest) stringAt(addr uint64) string {
	if c := g.bytesAt(addr, 1); c != "\x00" {
		return c + g.stringAt(addr+1)
	}
	return ""
}

func (g *guest) intsAt(addr uint64, size, count int) []uint64 {
	values, err := g.host.virtual.readInts(addr, size, count)
	require.NoError(g.t, err)
	return values
}

func (g *guest) setArguments(args []any) {
	for i, v := range g.words(args) {
		g.SetX(a0+i, v)
	}
}

func (g *guest) result() int { return int(g.host.virtual.signed(g.X(a0))) }

func (g *guest) call(function string, args ...any) int {
	g.setArguments(args)
	g.hooks[g.symbols[function]]()
	return g.result()
}

func (g *guest) ecall(number uint64, args ...any) int {
	g.setArguments(args)
	g.SetX(a7, number)
	require.True(g.t, g.host.Trap(Trap{Ecall: true}))
	return g.result()
}

// ebreak makes a standard call with param in a1.
func (g *guest) ebreak(operation int, param any) int {
	g.setArguments([]any{operation, param})
	require.True(g.t, g.host.Trap(Trap{Ebreak: true, HasHandler: true}))
	return g.result()
}

// standard makes a standard call with a parameter block.
func (g *guest) standard(operation int, args ...any) int {
	return g.ebreak(operation, g.block(g.xlen/8, args...))
}

// store stores to tohost.
func (g *guest) store(offset uint64, size int, value uint64) {
	addr := g.symbols["tohost"] + offset
	require.NoError(g.t, g.WriteMemory(addr, encodeInts(size, value)))
	g.onStore(addr, size, value)
}

func (g *guest) htifCall(number int, args ...any) int {
	block := g.block(8, append([]any{number}, args...)...)
	g.store(0, 8, block)
	return int(g.intsAt(block, 8, 1)[0])
}

func writeFile(t testing.TB, path, text string) {
	require.NoError(t, os.WriteFile(path, []byte(text), 0o640))
}
