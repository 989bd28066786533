package conformance

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/ext"
	"github.com/rvsim-project/rvsim/internal/ext/codec"
	"github.com/rvsim-project/rvsim/internal/isa"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/mem"
)

// An interpreter has the hart call the meaning in each instruction's row. No engine can
// stand in for it, because even a single step on closures trusts the row's Op. It does
// not translate fetches, and takes no interrupts.
type interpreter struct {
	*hart.Hart
	cpu     *state.CPU
	memory  *mem.Memory
	decoder *codec.Decoder
}

// interpreterOverrides gives a machine the parameters that newInterpreter gives its hart.
var interpreterOverrides = []string{
	"verbose=F", "user_version=2.3", "priv_version=1.11", "wfi_is_nop=T", "PMP_registers=0", "addressbits=32",
}

func newInterpreter(set ext.Set) *interpreter {
	params := &param.Hart{
		XLEN: set.XLEN, Extensions: set.Letters(), Named: set.Named(),
		User23: true, Priv111: true, WFIIsNop: true, AddressBits: 32, TvalIICode: true, LRSCGrain: 1, MIPS: 100,
	}
	layout := state.NewLayout(false)
	memory := mem.New(layout, params.AddressBits, 1<<24)
	return &interpreter{hart.New(layout.CPU, params, memory, quietListener{}), layout.CPU, memory, codec.For(set)}
}

// WritePhysical makes an interpreter an asm.Target.
func (p *interpreter) WritePhysical(addr uint64, data []byte) error {
	return p.memory.Write(addr, data)
}

// run runs an image up to its label "done", and returns the number of instructions.
func (p *interpreter) run(t *testing.T, image *asm.Image) (count uint64) {
	require.NoError(t, image.Load(p))
	for done := image.Symbols["done"]; p.cpu.PC != done; count++ {
		raw, ok := p.memory.Load(p.cpu.PC, 4)
		if !ok || count > 1e6 {
			t.Fatalf("the interpreter is lost at %#x after %d instructions", p.cpu.PC, count)
		}
		in := p.decoder.Decode(uint32(raw))
		outcome := p.Execute(&in)
		if outcome == hart.Trapped {
			p.Take(p.Raised())
		}
	}
	return count
}

// quietListener ignores remarks. A hart that is not observed calls no other method,
// unless the simulator fails.
type quietListener struct{ hart.Listener }

func (quietListener) Remark(*isa.Inst, isa.Remark) {}
func (quietListener) Fail(err error)               { panic(err) }
