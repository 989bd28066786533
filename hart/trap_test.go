package hart

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/csr"
	"github.com/rvsim-project/rvsim/decode"
	"github.com/rvsim-project/rvsim/internal/param"
	"github.com/rvsim-project/rvsim/internal/state"
	"github.com/rvsim-project/rvsim/mem"
)

var modes = []csr.Privilege{csr.User, csr.Supervisor, csr.Machine}

// newHart returns a hart in the given mode that delegates every trap down to owner.
func newHart(mode, owner csr.Privilege) *Hart {
	layout := state.NewLayout(false)
	params := &param.Hart{XLEN: 64, AddressBits: 56, Extensions: param.I | param.S | param.U | param.N}
	h := New(layout.CPU, params, mem.New(layout, params.AddressBits, 1<<20), nil)
	const sedeleg, sideleg = 0x102, 0x103
	for _, n := range map[csr.Privilege][]csr.Number{
		csr.Supervisor: {csr.Medeleg, csr.Mideleg},
		csr.User:       {csr.Medeleg, csr.Mideleg, sedeleg, sideleg},
	}[owner] {
		h.csrs.Write(n, ^uint64(0))
	}
	h.cpu.Privilege = state.Privilege(mode)
	return h
}

func TestAReturnUndoesATrap(t *testing.T) {
	returns := map[csr.Privilege]string{csr.User: "uret", csr.Supervisor: "sret", csr.Machine: "mret"}
	const enables = state.UIE | state.SIE | state.MIE
	for _, mode := range modes {
		for _, owner := range modes {
			for _, enabled := range []uint64{0, enables} {
				h, handler := newHart(mode, owner), max(mode, owner)
				h.cpu.Mstatus |= enabled
				h.SetPC(0x1234)
				h.Take(Trap{Cause: Breakpoint})
				require.Equal(t, handler, csr.Privilege(h.cpu.Privilege))
				assert.Equal(t, enabled&^(1<<handler), h.cpu.Mstatus&enables)
				raw, err := decode.Encode(returns[handler], 64)
				require.NoError(t, err)
				xret := decode.Decode(raw, 64)
				require.Equal(t, Retired, h.Execute(&xret))
				assert.Equal(t, []uint64{uint64(mode), 0x1234, enabled}, []uint64{uint64(h.cpu.Privilege), h.cpu.PC, h.cpu.Mstatus & enables})
			}
		}
	}
}

func TestWhenAnInterruptIsTaken(t *testing.T) {
	for _, mode := range modes {
		for _, owner := range modes {
			for enables := range uint64(16) {
				h := newHart(mode, owner)
				h.cpu.Mstatus, h.cpu.Mie, h.cpu.Mip = enables, 1, 1
				_, taken := h.Interrupt()
				assert.Equal(t, mode < owner || mode == owner && enables>>owner&1 != 0, taken, "for %v in %v with %04b", owner, mode, enables)
			}
		}
	}
}

func TestTheOrderOfInterrupts(t *testing.T) {
	h := newHart(csr.User, csr.Machine)
	h.cpu.Mie, h.cpu.Lines = 0xbbb, 0xbbb
	var order []Cause
	for trap, ok := h.Interrupt(); ok; trap, ok = h.Interrupt() {
		order = append(order, trap.Cause)
		h.SetLine(int(trap.Cause), false)
	}
	assert.Equal(t, []Cause{11, 3, 7, 9, 1, 5, 8, 0, 4}, order)
}
