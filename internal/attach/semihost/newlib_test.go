package semihost

import (
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

var newlibSymbols = strings.Fields(`_impure_ptr errno _exit _open _close _read _write _lseek _fstat _stat _lstat
	_unlink _kill _time _times _gettimeofday _sbrk _isatty exit`)

func TestNewlibFiles(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{}, newlibSymbols...)
		for _, step := range []struct {
			flags      int
			text, want string
		}{{0x601, "stale text", "stale text"}, {0x601, "one", "one"}, {0x209, "two", "onetwo"}, {0x2, "ONE", "ONEtwo"}} {
			require.Equal(t, 3, g.call("_open", "f", step.flags, 0o644))
			assert.Equal(t, len(step.text), g.call("_write", 3, step.text, len(step.text)))
			assert.Zero(t, g.call("_close", 3))
			assert.Equal(t, step.want, testenv.ReadFile(t, "f"))
		}
		assert.Equal(t, -1, g.call("_open", "f", 0xa01, 0o644), "O_EXCL")

		fd, buf := g.call("_open", "f", 0, 0), g.put("")
		assert.Equal(t, 4, g.call("_lseek", fd, -2, 2))
		assert.Equal(t, 2, g.call("_read", fd, buf, 100))
		assert.Equal(t, "wo", g.stringAt(buf))
		assert.Zero(t, g.call("_read", fd, buf, 100))
		assert.Zero(t, g.call("_close", fd))
		assert.Zero(t, g.call("_unlink", "f"))
		assert.NoFileExists(t, "f")
	})
}

func TestNewlibErrno(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{}, newlibSymbols...)
		assert.Equal(t, -1, g.call("_close", 99))
		assert.Equal(t, []uint64{9}, g.intsAt(g.symbols["errno"], 4, 1), "errno stands in for a null _impure_ptr")

		reent := g.put("....rest")
		require.NoError(t, g.host.virtual.writeWords(g.symbols["_impure_ptr"], reent))
		assert.Equal(t, -1, g.call("_open", strings.Repeat("x", maxPath), 0, 0))
		assert.Equal(t, "\x5b\x00\x00\x00rest", g.bytesAt(reent, 8), "newlib's ENAMETOOLONG is 91")
	})
}

// eachLayout runs test for both widths, and on RV32 for both sizes of time_t.
func eachLayout(t *testing.T, test func(t *testing.T, g *guest, layout string)) {
	for layout, c := range map[string]struct {
		xlen   int
		recent bool
	}{"old RV32": {32, false}, "RV32": {32, true}, "RV64": {64, true}} {
		t.Run(layout, func(t *testing.T) {
			t.Chdir(t.TempDir())
			test(t, newGuest(t, c.xlen, Config{Program: Program{hasISAAttribute: c.recent}}, newlibSymbols...), layout)
		})
	}
}

const untouched = 0xffff_ffff

func TestNewlibStat(t *testing.T) {
	eachLayout(t, func(t *testing.T, g *guest, layout string) {
		writeFile(t, "f", strings.Repeat("x", 513))
		require.NoError(t, os.Chmod("f", 0o666))
		require.NoError(t, os.Chtimes("f", time.Unix(1e9, 0), time.Unix(1e9, 0)))
		buf := g.put(strings.Repeat("\xff", 128))
		require.Zero(t, g.call("_stat", "f", buf))
		want := map[string][]uint64{
			"old RV32": {1: 0o100666, 2: 1, 4: 513, 5: 1e9, 7: 1e9, 9: 1e9, 11: 4096, 12: 2, 13: untouched},
			"RV32":     {1: 0o100666, 2: 1, 4: 513, 6: 1e9, 10: 1e9, 14: 1e9, 18: 4096, 19: 2, 20: untouched},
			"RV64":     {1: 0o100666, 2: 1, 4: 513, 6: 1e9, 10: 1e9, 14: 1e9, 18: 4096, 20: 2, 22: untouched},
		}[layout]
		assert.Equal(t, want, g.intsAt(buf, 4, len(want)))

		require.Zero(t, g.call("_lstat", ".", buf))
		assert.EqualValues(t, 0x4000, g.intsAt(buf, 4, 2)[1]&0xf000)
		require.Zero(t, g.call("_fstat", 1, buf))
		assert.EqualValues(t, 0x8000, g.intsAt(buf, 4, 2)[1]&0xf000, "never a character device")
	})
}

func TestNewlibHeap(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{}, newlibSymbols...)
		assert.Equal(t, 0x4_1000, g.call("_sbrk", 0x30))
		assert.Equal(t, 0x4_1030, g.call("_sbrk", -0x10))
		assert.Equal(t, -1, g.call("_sbrk", -0x10_0000), "below address 0")
		assert.Equal(t, -1, g.call("_sbrk", -0x30), "below the heap")
		assert.Equal(t, 0x4_1020, g.call("_sbrk", 0))
	})
}

func TestNewlibTime(t *testing.T) {
	eachLayout(t, func(t *testing.T, g *guest, layout string) {
		g.instructions = 1<<32 + 1234 // 42.949685 s
		filled := func() uint64 { return g.put(strings.Repeat("\xff", 40)) }
		buf := filled()
		assert.Equal(t, 42_949_685, g.call("_times", buf))
		assert.Equal(t, []uint64{42_949_685, 0, 0, 0}, g.intsAt(buf, g.xlen/8, 4))

		want := map[string]struct{ timeval, seconds []uint64 }{
			"old RV32": {[]uint64{42, 949_685, untouched}, []uint64{42, untouched}},
			"RV32":     {[]uint64{42, 0, 949_685, untouched}, []uint64{42, 0, untouched}},
			"RV64":     {[]uint64{42, 0, 949_685, 0, untouched}, []uint64{42, 0, untouched}},
		}[layout]
		function, ecall, seconds := filled(), filled(), filled()
		assert.Zero(t, g.call("_gettimeofday", function, 0))
		assert.Zero(t, g.ecall(sysGettimeofday, ecall))
		assert.Equal(t, 42, g.call("_time", seconds))
		assert.Equal(t, want.timeval, g.intsAt(function, 4, len(want.timeval)))
		assert.Equal(t, want.timeval, g.intsAt(ecall, 4, len(want.timeval)))
		assert.Equal(t, want.seconds, g.intsAt(seconds, 4, len(want.seconds)))

		assert.Equal(t, 42, g.call("_time", 0))
		assert.Equal(t, "\x00", g.bytesAt(0, 1), "a null pointer is left alone")
	})
}

func TestNewlibEnds(t *testing.T) {
	g := newGuest(t, 32, Config{}, newlibSymbols...)
	assert.Zero(t, g.call("_kill", 2, 6))
	assert.Zero(t, g.call("_kill", 1, 0))
	g.call("_kill", 1, 6)
	g.call("_exit", -3)
	assert.Equal(t, []int{134, -3}, g.exits)
	assert.Contains(t, g.warnings[0], "signal 6")
}

func TestOnlyNewlibIsIntercepted(t *testing.T) {
	g := newGuest(t, 32, Config{}, newlibSymbols...)
	assert.NotContains(t, g.hooks, g.symbols["_isatty"])
	assert.NotContains(t, g.hooks, g.symbols["exit"])
	assert.Len(t, newGuest(t, 32, Config{}, "_global_impure_ptr", "_write").hooks, 1)
	assert.Empty(t, newGuest(t, 32, Config{}, "_write").hooks)
	assert.Empty(t, newGuest(t, 32, Config{Program: Program{usesStandard: true}}, newlibSymbols...).hooks)
}
