package semihost

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

const atFDCWD = -100

func TestEcallTakesEitherLibrarysFlags(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{})
		check := func(fd int, want string) {
			t.Helper()
			g.ecall(sysWrite, fd, "new", 3)
			assert.Zero(t, g.ecall(sysClose, fd))
			assert.Equal(t, want, testenv.ReadFile(t, "f"))
			writeFile(t, "f", "old text")
		}
		for flags, want := range map[int]string{0x241: "new", 0x601: "new", 0x441: "old textnew", 0x209: "old textnew", 0x2: "new text"} {
			writeFile(t, "f", "old text")
			check(g.ecall(sysOpen, "f", flags, 0o644), want)
			check(g.ecall(sysOpenat, atFDCWD, "f", flags, 0o644), want)
		}
		check(g.ecall(sysOpen, "f", 0x401, 0), "new")
		check(g.ecall(sysOpenat, atFDCWD, "f", 0x401, 0), "old textnew")
	})
}

func TestEcallErrors(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{})
		require.NoError(t, os.Mkdir("dir", 0o700))
		assert.Equal(t, -2, g.ecall(sysOpen, "missing", 0, 0))
		assert.Equal(t, -2, g.ecall(sysOpen, "", 0, 0))
		assert.Equal(t, -9, g.ecall(sysOpenat, 1, "dir", 0, 0))
		assert.Equal(t, -9, g.ecall(sysWrite, -1, "x", 1))
		assert.Equal(t, -9, g.ecall(sysWrite, 0, "x", 1))
		assert.Equal(t, -9, g.ecall(sysRead, maxOpenFiles, "x", 1))
		assert.Equal(t, -14, g.ecall(sysOpen, unmapped, 0, 0))
		assert.Equal(t, -14, g.ecall(sysFstat, 1, unmapped))
		assert.Equal(t, -21, g.ecall(sysUnlink, "dir"))
		assert.Equal(t, -22, g.ecall(sysOpen, "dir", 3, 0))
		assert.Equal(t, -22, g.ecall(sysLseek, 1, 0, 3))
		assert.Equal(t, -29, g.ecall(sysLseek, 1, 0, 0))
		assert.Equal(t, -36, g.ecall(sysStat, strings.Repeat("x", maxPath), "buffer"))
		assert.Empty(t, g.warnings)
	})
}

func TestEcallStat(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{})
		writeFile(t, "f", "12345")
		for name, stat := range map[string]func(buf uint64) int{
			"stat":    func(buf uint64) int { return g.ecall(sysStat, "f", buf) },
			"lstat":   func(buf uint64) int { return g.ecall(sysLstat, "f", buf) },
			"fstat":   func(buf uint64) int { return g.ecall(sysFstat, g.ecall(sysOpen, "f", 0, 0), buf) },
			"fstatat": func(buf uint64) int { return g.ecall(sysFstatat, atFDCWD, "f", buf, 0) },
		} {
			buf := g.put(strings.Repeat("\xff", 129))
			require.Zero(t, stat(buf), name)
			assert.EqualValues(t, 0x8000, g.intsAt(buf+16, 4, 1)[0]&0xf000, name)
			assert.Equal(t, []uint64{5}, g.intsAt(buf+48, 8, 1), name)
			assert.Equal(t, "\x00\xff", g.bytesAt(buf+127, 2), name)
		}
	})
}

func TestEcallLinkRenameAndAccess(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{}, "tohost")
		writeFile(t, "a", "text")
		assert.Zero(t, g.ecall(1025, "a", "b"))
		assert.Equal(t, -17, g.ecall(1025, "a", "b"))
		assert.Zero(t, g.ecall(37, atFDCWD, "b", atFDCWD, "c", 0))
		assert.Zero(t, g.htifCall(38, atFDCWD, "c", 2, atFDCWD, "d", 2))
		assert.Equal(t, "text", testenv.ReadFile(t, "d"))

		assert.Zero(t, g.ecall(1033, "d", 6))
		assert.Zero(t, g.ecall(48, -2, ".", 4, 0), "newlib's AT_FDCWD")
		assert.Equal(t, -2, g.ecall(48, atFDCWD, "c", 0, 0))
		assert.Equal(t, -13, g.ecall(1033, "d", 1))
		assert.Equal(t, -22, g.ecall(1033, "d", 8))
		assert.Equal(t, 3, g.ecall(sysOpenat, -2, "new", 0x201, 0o600), "newlib's O_CREAT")
	})
}

func TestEcallHeapTimeAndExit(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{})
		assert.Equal(t, 0x4_1000, g.ecall(sysBrk, 0))
		assert.Equal(t, 0x5_0000, g.ecall(sysBrk, 0x5_0000))
		assert.Equal(t, 0x5_0000, g.ecall(sysBrk, 0x1000))

		g.instructions = 250_000_000
		buf := g.put("")
		assert.Zero(t, g.ecall(sysGettimeofday, buf))
		assert.Equal(t, []uint64{2, 500_000}, g.intsAt(buf, xlen/8, 2))
		assert.Zero(t, g.ecall(sysClockGettime64, 0, buf))
		assert.Equal(t, []uint64{2, 500_000_000}, g.intsAt(buf, 8, 2))

		g.ecall(sysExit, 256)
		g.ecall(sysExitGroup, 7)
		assert.Equal(t, []int{256, 7}, g.exits)
	})
}

func TestEcallsThatTrap(t *testing.T) {
	g := newGuest(t, 32, Config{})
	g.SetX(a7, 999)
	assert.False(t, g.host.Trap(Trap{Ecall: true}), "unknown number")
	g.SetX(a7, sysExit)
	assert.False(t, g.host.Trap(Trap{Ecall: true, HasHandler: true}))
	assert.False(t, g.host.Trap(Trap{}), "another exception")

	g = newGuest(t, 32, Config{Extensions: ext.Set{}.With(ext.E)})
	g.SetX(t0, sysExit)
	assert.True(t, g.host.Trap(Trap{Ecall: true}))
}

func TestOpenFileLimit(t *testing.T) {
	t.Chdir(t.TempDir())
	g := newGuest(t, 64, Config{})
	writeFile(t, "f", "kept")
	for fd := 3; fd < 128; fd++ {
		require.Equal(t, fd, g.ecall(sysOpen, "f", 0, 0))
	}
	assert.Equal(t, -24, g.ecall(sysOpen, "f", 0x601, 0))
	assert.Equal(t, -24, g.ecall(sysOpen, "f", 0, 0))
	assert.Equal(t, "kept", testenv.ReadFile(t, "f"))
	require.Len(t, g.warnings, 1)
	assert.Contains(t, g.warnings[0], "128 open files")

	g.ecall(sysClose, 40)
	assert.Equal(t, 40, g.ecall(sysOpen, "f", 0, 0))
	require.NoError(t, g.host.Reset())
	assert.Equal(t, 3, g.ecall(sysOpen, "f", 0, 0))
}

func TestBuffers(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{Stdin: strings.NewReader("input")})
		assert.Equal(t, -14, g.ecall(sysWrite, 1, -4, 5), "wraps around")
		assert.Equal(t, -14, g.ecall(sysRead, 0, 0x1000, -1), "wraps around")
		assert.Equal(t, -14, g.ecall(sysWrite, 1, unmapped, 1))
		assert.Zero(t, g.ecall(sysWrite, 1, unmapped, 0))
		assert.Zero(t, g.stdout.Len())
		assert.Equal(t, 4, g.ecall(sysWrite, 1, -4, 4), "ends at the last address")
		assert.Equal(t, 5, g.ecall(sysRead, 0, 0x10_0000, math.MaxInt32))

		require.NoError(t, g.WriteMemory(unmapped-2, []byte("f\x00")))
		text := strings.Repeat("0123456789", chunkSize/4)
		fd := g.ecall(sysOpen, unmapped-2, 0x602, 0o600)
		assert.Equal(t, len(text), g.ecall(sysWrite, fd, text, len(text)))
		g.ecall(sysLseek, fd, 0, 0)
		assert.Equal(t, len(text), g.ecall(sysRead, fd, 0x100_0000, math.MaxInt32))
		assert.Equal(t, text, g.bytesAt(0x100_0000, len(text)))
	})
}

func TestHugeTransferIsShort(t *testing.T) {
	g := newGuest(t, 64, Config{})
	n, err := g.host.transfer(buffer{g.host.virtual, 0, 1 << 60}, func(_ uint64, p []byte) (int, error) { return len(p), nil })
	require.NoError(t, err)
	assert.EqualValues(t, maxTransfer, n)
	assert.Len(t, g.host.buffer, chunkSize)
}
