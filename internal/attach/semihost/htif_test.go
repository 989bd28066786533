package semihost

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newHTIFGuest(t *testing.T, xlen int, config Config) *guest {
	return newGuest(t, xlen, config, "tohost", "fromhost")
}

func (g *guest) htifWords() []uint64 {
	return append(g.intsAt(g.symbols["tohost"], 8, 1), g.intsAt(g.symbols["fromhost"], 8, 1)...)
}

func TestHTIFExit(t *testing.T) {
	for name, finish := range map[string]func(g *guest){
		"high half":    func(g *guest) { g.store(4, 4, 0) },
		"stored again": func(g *guest) { g.store(0, 4, 11) },
		"exception":    func(g *guest) { g.host.Trap(Trap{}) },
		"timeout": func(g *guest) {
			require.True(t, g.alarmSet)
			g.onAlarm()
		},
	} {
		g := newHTIFGuest(t, 32, Config{})
		g.store(0, 4, 11)
		require.Empty(t, g.exits, name)
		finish(g)
		g.onAlarm()
		assert.Equal(t, []int{5}, g.exits, name)
	}
}

func TestHTIFConsole(t *testing.T) {
	g := newHTIFGuest(t, 32, Config{Stdin: strings.NewReader("z")})
	g.store(0, 8, 0)
	g.store(0, 8, 0x0101_0000_0000_0000|'a')
	// This low half is odd, like that of an exit.
	g.store(0, 4, 'c')
	g.store(4, 4, 0x0101_0000)
	g.store(4, 4, 0x0101_0000)
	g.store(0, 4, 'e')
	assert.Equal(t, "ace", g.stdout.String())
	assert.Equal(t, []uint64{0, 0}, g.htifWords())

	g.store(0, 8, 0x0100_0000_0000_0000)
	assert.Equal(t, []uint64{0, 0x0100_0000_0000_0100 | 'z'}, g.htifWords())
	assert.Empty(t, g.exits)
	assert.Empty(t, g.warnings)
}

func TestHTIFAnswersWaitForFromhost(t *testing.T) {
	const read, character = 0x0100 << 48, 0x0100<<48 | 0x100
	g := newHTIFGuest(t, 64, Config{Stdin: strings.NewReader("ab")})
	g.store(0, 8, read)
	g.htifCall(sysWrite, 1, "", 0)
	g.store(0, 8, read)
	g.store(0, 8, read)
	for _, answer := range []uint64{character | 'a', 1, character | 'b', 0} {
		g.poll()
		assert.Equal(t, []uint64{0, answer}, g.htifWords())
		g.ZeroMemory(g.symbols["fromhost"], 8)
	}
}

func TestHTIFSystemCalls(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newHTIFGuest(t, xlen, Config{Args: []string{"arg"}})
		assert.Equal(t, 2, g.htifCall(sysWrite, 1, "hi", 2))
		assert.Equal(t, "hi", g.stdout.String())
		assert.Equal(t, []uint64{0, 1}, g.htifWords())

		fd, buf := g.htifCall(sysOpenat, atFDCWD, "f", 2, 0x242, 0o600), g.put("")
		assert.Equal(t, 4, g.htifCall(sysPwrite, fd, "text", 4, 1))
		assert.Equal(t, 3, g.htifCall(sysPread, fd, buf, 9, 2))
		assert.Equal(t, "ext", g.stringAt(buf))
		assert.Equal(t, -29, g.htifCall(sysPread, 0, buf, 9, 2))
		assert.Zero(t, g.htifCall(sysFstatat, atFDCWD, "f", 2, buf, 0))
		assert.Equal(t, []uint64{5}, g.intsAt(buf+48, 8, 1))
		assert.Zero(t, g.ecall(sysClose, fd), "one table serves all interfaces")

		assert.Equal(t, -12, g.htifCall(sysGetmainvars, buf, 8))
		assert.Zero(t, g.htifCall(sysGetmainvars, buf, 200))
		vars := g.intsAt(buf, 8, 3)
		assert.EqualValues(t, 2, vars[0])
		assert.Equal(t, "arg", g.stringAt(vars[2]))

		g.htifCall(sysExit, 3)
		assert.Equal(t, []int{3}, g.exits)
	})
}

func TestHTIFBadCommands(t *testing.T) {
	g := newHTIFGuest(t, 64, Config{})
	g.store(0, 8, 0x7700_0000_0000_0001)
	assert.Equal(t, []uint64{0, 0}, g.htifWords())
	assert.Equal(t, -38, g.htifCall(999))
	assert.NotEmpty(t, g.warnings)
	g.store(0, 8, unmapped)
	require.ErrorContains(t, g.failure, "0xdead0000")
	assert.Empty(t, g.exits)
}
