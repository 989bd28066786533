package gdb_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/sim"
)

// setTimer writes 0x12345678 to mtimecmp, and 5 to the upper half of mtime.
const setTimer = `_start: li t0, 0x2004000; li t1, 0x12345678; sw t1, 0(t0); sw zero, 4(t0)
	li t0, 0x200bffc; li t1, 5; sw t1, 0(t0); `

func TestBoardCanBeReadButNotWritten(t *testing.T) {
	const time, timeh = 65 + int(csr.Time), 65 + 0xc81
	onEachEngine(t, func(t *testing.T, s setup) {
		s.config.Board = &sim.VirtBoard{}
		g := s.debug(t, setTimer+endless)
		g.Do("Z0,%x,4", g.at("spin"))
		g.expect("c", "T05swbreak:;", "spin")
		if g.image.XLEN == 32 {
			assert.EqualValues(t, 5, g.register(timeh))
		} else {
			assert.EqualValues(t, 5, g.register(time)>>32)
		}
		assert.Equal(t, "E0e", g.Ask("M2004000,4:00000000"))
		assert.Equal(t, "7856341200000000", g.Ask("m2004000,8"))
		assert.Equal(t, "60b000", g.Ask("m100000fd,8"), "the UART ends within a page")
		assert.Equal(t, "E0e", g.Ask("m10000100,1"))
		assert.Equal(t, "X09", g.Ask("k"))
	})
}
