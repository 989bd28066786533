package backtrace

import (
	"encoding/binary"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/elfload"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/test/testenv"
	"github.com/rvsim-project/rvsim/sim"
)

// The walk is compared with the calls that the program is seen to make.
func TestProloguesGiveTheTrueCallers(t *testing.T) {
	for _, name := range []string{"sort.rv32.elf", "sort.rv64.elf"} {
		path := testenv.Testdata(t, name)
		file, err := elfload.Open(path)
		require.NoError(t, err)
		m, err := sim.New(sim.Config{RunDefaults: true, VariantFor: file})
		require.NoError(t, err)
		defer m.Close()
		require.NoError(t, m.Load(path))
		program := NewProgram(path, file)
		w := newWalker(m, []*Program{program})

		// returns holds the true return addresses, innermost first.
		var returns []uint64
		deepest := 0
		for range 300_000 {
			pc := m.PC()
			in := program.instructionAt(pc)
			if in.Rd == isa.RA && in.Op.IsControl() {
				x := func(r isa.Reg) uint64 { return m.X(int(r)) }
				calls, _, _ := w.calls(Registers{PC: pc, RA: x(isa.RA), SP: x(isa.SP), FP: x(isa.FP)})
				found := []uint64{}
				for _, c := range calls[1:] {
					for range 1 + c.repeats {
						found = append(found, c.pc)
					}
				}
				require.Equal(t, append([]uint64{}, returns...), found, "%s at %#x", name, pc)
				returns = append([]uint64{pc + in.Size()}, returns...)
				deepest = max(deepest, len(returns))
			}
			_, stop := m.Step()
			if stop.Reason != sim.Limit {
				break
			}
			if len(returns) > 0 && m.PC() == returns[0] {
				returns = returns[1:]
			}
		}
		assert.Greater(t, deepest, 2)
	}
}

// endlessStack holds two return addresses in turn, at every address.
type endlessStack struct {
	returns [2]uint64
	reads   int
}

func (*endlessStack) XLEN() int { return 64 }

func (s *endlessStack) ReadMemory(_ uint64, p []byte) error {
	s.reads++
	binary.LittleEndian.PutUint64(p, s.returns[s.reads%2])
	return nil
}

func TestAnEndlessStackGivesAShortList(t *testing.T) {
	stack := &endlessStack{returns: [2]uint64{0x100, 0x200}}
	w := newWalker(stack, nil)
	for _, pc := range stack.returns {
		w.returns[pc], w.rules[pc-1] = true, &rule{base: isa.SP, offset: 16, ra: slot{saved: true}}
	}
	lines := w.lines(Registers{RA: 0x100, SP: 0x1000})
	assert.Len(t, lines, innerCalls+1+outerCalls+1)
	assert.Contains(t, strings.Join(lines, "\n"), "more frames")
}
