package semihost

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
)

func (g *guest) stringsAt(addr uint64) (list []string) {
	for ; ; addr += uint64(g.xlen / 8) {
		pointer := g.intsAt(addr, g.xlen/8, 1)[0]
		if pointer == 0 {
			return list
		}
		list = append(list, g.stringAt(pointer))
	}
}

func TestArgumentsAtMain(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		for top, limit := range map[uint64]uint64{0: 0xffff_ffff, 0x9004: 0x9004} {
			g := newGuest(t, xlen, Config{Args: []string{"two words", ""}, Env: []string{"A=1"}}, "main", "environ")
			assert.EqualValues(t, stackTop, g.X(sp))
			g.SetX(sp, top)
			assert.Equal(t, 3, g.call("main"))
			assert.Equal(t, []string{"prog.elf", "two words", ""}, g.stringsAt(g.X(a1)))
			assert.Equal(t, []string{"A=1"}, g.stringsAt(g.X(a2)))
			assert.Equal(t, []uint64{g.X(a2)}, g.intsAt(g.symbols["environ"], xlen/8, 1))
			assert.Zero(t, g.X(sp)%16)
			assert.LessOrEqual(t, g.X(sp), g.X(a1))
			assert.LessOrEqual(t, g.intsAt(g.X(a2), xlen/8, 1)[0]+4, limit)

			assert.Equal(t, 77, g.call("main", 77), "a recursive call keeps its arguments")
		}
	})
}

func TestArgumentsWithoutMain(t *testing.T) {
	eachXLEN(t, func(t *testing.T, xlen int) {
		g := newGuest(t, xlen, Config{Args: []string{"x"}})
		assert.Equal(t, []uint64{2}, g.intsAt(g.X(sp), xlen/8, 1))
		assert.Equal(t, []string{"prog.elf", "x"}, g.stringsAt(g.X(sp)+uint64(xlen/8)))
	})
}

func TestNoArgumentsLeaveMainAlone(t *testing.T) {
	assert.Empty(t, newGuest(t, 32, Config{}, "main").hooks)
}

func TestAProcessAlwaysHasItsName(t *testing.T) {
	g := newGuest(t, 32, Config{AsProcess: true}, "main", "_impure_ptr")
	assert.Equal(t, 1, g.call("main"))
	assert.Equal(t, []string{"prog.elf"}, g.stringsAt(g.X(a1)))
	assert.Empty(t, newGuest(t, 32, Config{AsProcess: true}, "main").hooks, "its own start-up code decides")
}

func TestNoRoomForArguments(t *testing.T) {
	for _, top := range []uint64{8, unmapped + 0x800} {
		g := newGuest(t, 64, Config{Args: []string{"x"}}, "main")
		g.SetX(sp, top)
		g.call("main")
		require.ErrorContains(t, g.failure, "below sp")
	}
}

func TestStackTop(t *testing.T) {
	for _, c := range []struct {
		xlen, addressBits int
		addr, size, want  uint64
	}{
		{32, 34, 0xffff_0000, 4, 0},
		{32, 20, 0, 4, 0xf_f000},
		{64, 56, 0x8000_0000, 4, 0xffff_f000},
		{64, 56, 0x2_0000_0000, 4, 0xffff_f000},
		{64, 56, 0x8000_0000, 0x7000_0000, 0xff_ffff_ffff_f000},
		{64, 40, 0x1_0000_0000, 4, 0xff_ffff_f000},
	} {
		var p Program
		p.Add("", &elfload.File{Segments: []elfload.Segment{{VAddr: c.addr, MemSize: c.size}}}, true)
		assert.Equal(t, c.want, p.StackTop(c.xlen, c.addressBits), "%+x", c)
	}
}
