package semihost

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func (g *guest) openMode(name string, mode int) int { return g.standard(0x01, name, mode, len(name)) }

func TestStandardOpenModes(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{})
		for mode := range 12 {
			want := []string{"old text", "new text", "new", "new", "old textnew", "old textnew"}[mode/2]
			writeFile(t, "f", "old text")
			fd := g.openMode("f", mode)
			assert.Equal(t, mode < 2, g.standard(0x05, fd, "new", 3) == 3, "mode %d: nothing written", mode)
			assert.Equal(t, len(want), g.standard(0x0c, fd))
			assert.Zero(t, g.standard(0x02, fd))
			assert.Equal(t, want, testenv.ReadFile(t, "f"), "mode %d", mode)
		}
		assert.Equal(t, -1, g.openMode("f", 12))
		assert.Equal(t, -1, g.openMode("missing", 0))
		assert.Equal(t, 2, g.ebreak(0x13, 0))
	})
}

func TestStandardFiles(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{})
		writeFile(t, "f", "abcdef")
		assert.Zero(t, g.standard(0x0f, "f and more", 1, "g", 1))
		fd, buf := g.openMode("g", 0), g.put("")
		assert.Zero(t, g.standard(0x09, fd))
		assert.Zero(t, g.standard(0x0a, fd, 2))
		assert.Equal(t, 6, g.standard(0x06, fd, buf, 10), "bytes not read")
		assert.Equal(t, "cdef", g.stringAt(buf))
		assert.Equal(t, 10, g.standard(0x06, fd, buf, 10))
		assert.Zero(t, g.standard(0x02, fd))
		assert.Equal(t, 10, g.standard(0x06, fd, buf, 10))
		assert.Equal(t, 9, g.ebreak(0x13, 0))
		assert.Zero(t, g.standard(0x0e, "g", 1))
		assert.NoFileExists(t, "g")

		assert.Equal(t, -1, g.standard(0x0d, buf, 7, 4))
		assert.Zero(t, g.standard(0x0d, buf, 7, 64))
		assert.Positive(t, g.openMode(g.stringAt(buf), 4))
	})
}

func TestStandardConsole(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{Stdin: strings.NewReader("\xffin")})
		long := strings.Repeat("long ", 200)
		g.ebreak(0x03, "ab")
		g.ebreak(0x04, long)
		g.standard(0x05, g.openMode(":tt", 4), "out", 3)
		g.standard(0x05, g.openMode(":tt", 8), "err", 3)
		assert.Equal(t, "a"+long+"out", g.stdout.String())
		assert.Equal(t, "err", g.stderr.String())

		fd, buf := g.openMode(":tt", 0), g.put("")
		assert.Equal(t, 1, g.standard(0x09, fd))
		assert.Equal(t, 0xff, g.ebreak(0x07, 0))
		assert.Equal(t, 3, g.standard(0x06, fd, buf, 5))
		assert.Equal(t, "in", g.stringAt(buf))
		assert.Equal(t, -1, g.ebreak(0x07, 0))
		assert.Empty(t, g.warnings)
		for range 300 {
			g.ebreak(0x07, 0)
		}
		assert.Len(t, g.warnings, 1)
	})
}

func TestStandardExit(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{})
		buf := g.put("")
		assert.Equal(t, 3, g.standard(0x06, g.openMode(":semihosting-features", 0), buf, 8))
		assert.Equal(t, "SHFB\x03", g.stringAt(buf))

		g.standard(0x20, 0x20026, 42)
		g.standard(0x20, 0x20023, 0)
		if xlen == 32 {
			g.ebreak(0x18, 0x20026)
			g.ebreak(0x18, 0x20023)
		} else {
			g.standard(0x18, 0x20026, 0)
			g.standard(0x18, 0x20023, 0)
		}
		assert.Equal(t, []int{42, 1, 0, 1}, g.exits)
		require.Len(t, g.warnings, 1)
		assert.Contains(t, g.warnings[0], "0x20023, which reports a failure")
	})
}

func TestAnExitWithoutABlockSaysSo(t *testing.T) {
	for argument, cause := range map[uint64]string{0x20026: "it is a reason", unmapped: "not in memory", 0: "0x0, is no reason"} {
		for _, c := range []struct{ xlen, operation int }{{64, 0x18}, {64, 0x20}, {32, 0x20}} {
			g := newGuest(t, c.xlen, Config{})
			g.ebreak(c.operation, argument)
			require.ErrorContains(t, g.failure, "is no valid block")
			require.ErrorContains(t, g.failure, cause)
		}
	}
	g := newGuest(t, 32, Config{})
	g.standard(0x18, 0x20026, 0)
	assert.Equal(t, []int{1}, g.exits)
	assert.Contains(t, g.warnings[0], "no valid reason")
}

func TestStandardQueries(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{})
		g.instructions = 250_000_000
		buf := g.put(strings.Repeat("\xff", 32))
		assert.Equal(t, 250, g.ebreak(0x10, 0))
		assert.Equal(t, 2, g.ebreak(0x11, 0))
		assert.Equal(t, 1_000_000, g.ebreak(0x31, 0))
		assert.Zero(t, g.ebreak(0x30, buf))
		assert.Equal(t, []uint64{2_500_000}, g.intsAt(buf, 8, 1))
		assert.Zero(t, g.standard(0x16, buf))
		assert.Equal(t, make([]uint64, 4), g.intsAt(buf, xlen/8, 4))
		assert.Equal(t, 1, g.standard(0x08, -1))
		assert.Zero(t, g.standard(0x08, 1))

		assert.Equal(t, -1, g.ebreak(0x02, unmapped))
		assert.Equal(t, -1, g.standard(0x12, "true", 4))
		assert.Equal(t, -1, g.ebreak(0x99, 0))
		assert.Len(t, g.warnings, 2)
	})
}

func TestStandardCommandLine(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		for _, c := range []struct {
			data      string
			namesArgv bool
			want      string
		}{{"", false, "prog.elf a b"}, {picolibcName, false, "prog.elf a b"}, {picolibcName, true, "a b"}} {
			config, want := Config{Args: []string{"a", "b"}}, c.want
			config.Program.Add("prog.elf", &elfload.File{Symbols: new(elfload.Symbols), Segments: []elfload.Segment{{Data: []byte(c.data)}, {Data: []byte(standardSequence)}}}, true)
			g := newGuest(t, xlen, config)
			name, buf := g.put(picolibcName), g.put(strings.Repeat("x", 20))
			g.free += 4096
			// picolibc up to 1.8.2 stores its own name in argv.
			if c.namesArgv {
				require.NoError(t, g.host.virtual.writeWords(buf+32, name))
			}
			assert.Equal(t, -1, g.standard(0x15, buf, len(want)), "no room for the NUL")
			block := g.block(xlen/8, buf, len(want)+1)
			assert.Zero(t, g.ebreak(0x15, block))
			assert.Equal(t, want, g.stringAt(buf))
			assert.Equal(t, []uint64{buf, uint64(len(want))}, g.intsAt(block, xlen/8, 2))
		}
	})
}

func TestArgumentsThatAStrippedProgramLosesAreReported(t *testing.T) {
	config := Config{Args: []string{"two words"}, Program: Program{asksForCommandLine: true}}
	stripped, whole := newGuest(t, 32, config), newGuest(t, 32, config, "main")
	for _, g := range []*guest{stripped, whole, stripped} {
		assert.Equal(t, -1, g.standard(0x15, g.put(""), 8))
	}
	assert.Len(t, stripped.warnings, 1)
	assert.Empty(t, whole.warnings)
}

func TestOtherBreakpointsTrap(t *testing.T) {
	for offset := range uint64(len(standardSequence)) {
		g := newGuest(t, 32, Config{})
		require.NoError(t, g.WriteMemory(guestPC-4+offset, []byte{0x02}))
		assert.False(t, g.host.Trap(Trap{Ebreak: true}))
	}
}
